using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;

namespace Influence.Ingest.Edges;

/// <summary>What database clients and Markdown draw around a table.</summary>
internal static partial class Rulings
{
    private static readonly SearchValues<byte> Strokes = SearchValues.Create("-+|=: \t\r"u8);

    public static bool IsRule(ReadOnlySpan<byte> line) => !line.ContainsAnyExcept(Strokes) && line.IndexOf("--"u8) >= 0;

    public static bool IsFooter(ReadOnlySpan<byte> line) =>
        line.IndexOf(" row"u8) > 0 && Footer().IsMatch(Encoding.UTF8.GetString(line));

    [GeneratedRegex(@"^\s*(\([0-9]+ rows?( affected)?\)|[0-9]+ rows? (in set|selected)\b.*)\s*$")]
    private static partial Regex Footer();
}
