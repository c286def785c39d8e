using Microsoft.Win32.SafeHandles;

namespace Influence.Cli.Options;

/// <summary>
/// Tells whether two names lead to one file, through links of any kind. The runtime does not give a file's number, so it goes by
/// length, time and first bytes. A copy that has kept its time passes for the same file too.
/// </summary>
internal static class FileIdentity
{
    private const int ComparedBytes = 1 << 16;

    public static bool AreSame(string one, string other) =>
        Path.GetFullPath(one) == Path.GetFullPath(other) || (Marks(one) is { } marks && marks == Marks(other));

    /// <summary>Null if there is nothing in it to lose.</summary>
    private static (long Length, DateTime Written, string Start)? Marks(string path)
    {
        try
        {
            // A named pipe has no length, and opening it would disturb its writer.
            var named = new FileInfo(path);
            if (!named.Exists)
                return null;
            FileSystemInfo target = named.ResolveLinkTarget(returnFinalTarget: true) ?? named;
            if (target is FileInfo { Exists: true, Length: 0 })
                return null;
            using SafeFileHandle file = File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
            long length = RandomAccess.GetLength(file);
            byte[] start = new byte[Math.Min(length, ComparedBytes)];
            RandomAccess.Read(file, start, fileOffset: 0);
            return (length, File.GetLastWriteTimeUtc(file), Convert.ToBase64String(start));
        }
        catch (Exception unreadable) when (unreadable is IOException or UnauthorizedAccessException or NotSupportedException)
        {
            return null;
        }
    }
}
