using System.Formats.Tar;

namespace Influence.Ingest.Packing;

internal static class TarArchive
{
    private const string Kind = "tar archive";

    /// <summary>A copy of the one file, since only the archive's end shows that there is no other.</summary>
    public static Stream Member(Stream archive, MemberChoice choice)
    {
        using var reader = new TarReader(archive, leaveOpen: true);
        Stream? member = null;
        try
        {
            while (Unpacked.Guarded(Kind, () => reader.GetNextEntry()) is { } entry)
            {
                bool isFile = entry.EntryType is TarEntryType.RegularFile or TarEntryType.V7RegularFile;
                if (!isFile || !choice.Prefers(entry.Name))
                    continue;
                member?.Dispose();
                member = Unpacked.Copy(entry.DataStream ?? Stream.Null);
                if (member.Length != entry.Length)
                    throw Unpacked.Damaged(Kind);
            }

            // The checksum of a compressed archive comes last.
            archive.CopyTo(Stream.Null);
            choice.Confirm();
            return member!;
        }
        catch
        {
            member?.Dispose();
            throw;
        }
    }
}
