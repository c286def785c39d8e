using System.Text;
using Influence.Core.Settings;
using Influence.EventLog;
using Influence.QueryProjector.Http;

namespace Influence.Hosting;

/// <summary>Every snapshot repeats its settings, and one that is too large for the log halts its graph.</summary>
internal static class SettingSizes
{
    private const int ExcludedInSnapshot = 100;
    private const int SharesOfSnapshot = 8;
    private const int EnvelopeBytes = 8 << 10;

    /// <exception cref="RefusalException">The settings do not fit in a record, or would crowd a snapshot.</exception>
    public static void Check(IEventLog log, IReadOnlyDictionary<string, string> named)
    {
        if (named.Values.Sum(Bytes) > log.MaxValueBytes - EnvelopeBytes
            || named.Any(setting => BytesInSnapshot(setting.Key, setting.Value) > log.MaxValueBytes / SharesOfSnapshot))
        {
            throw new RefusalException(413, "too-large", "These settings are too long to store. Name fewer or shorter ids.");
        }
    }

    private static long Bytes(string text) => Encoding.UTF8.GetByteCount(text);

    /// <summary>Any excluded account may come to be among those listed, so the longest count.</summary>
    private static long BytesInSnapshot(string name, string text) => name == "exclude"
        ? GraphSettings.Default.With(new Dictionary<string, string> { [name] = text }).Exclude
            .Select(id => Bytes(IdList.Write([id]))).OrderDescending().Take(ExcludedInSnapshot).Sum()
        : Bytes(text);
}
