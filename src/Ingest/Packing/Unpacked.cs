using Influence.Ingest.Reading;

namespace Influence.Ingest.Packing;

/// <summary>What must lie on disk before it can be read.</summary>
internal static class Unpacked
{
    private const int MostGigabytes = 16;

    /// <summary>The copy goes when it is disposed.</summary>
    public static FileStream Copy(Stream source)
    {
        FileStream copy = TemporaryFile.Create();
        try
        {
            new WatchedStream(source, _ => CheckSize(copy.Position)).CopyTo(copy);
            copy.Position = 0;
            return copy;
        }
        catch
        {
            copy.Dispose();
            throw;
        }
    }

    /// <summary>Libraries tell of damage by whichever exception it happens to cause, also by asking for absurd memory.</summary>
    public static T Guarded<T>(string kind, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception failure) when (failure is not (UnreadableException or OperationCanceledException))
        {
            throw Damaged(kind);
        }
    }

    public static UnreadableException Damaged(string kind) => new($"the {kind} is damaged or cut short.");

    private static void CheckSize(long bytes)
    {
        if (bytes >> 30 >= MostGigabytes)
            throw new UnreadableException(
                $"it unpacks to more than the limit of {MostGigabytes} GB. Unpack it, and name that file.");
    }
}
