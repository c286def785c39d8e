using System.IO.Compression;
using System.IO.Hashing;
using Influence.Ingest.Reading;

namespace Influence.Ingest.Packing;

/// <summary>A zip archive, which may be a workbook.</summary>
internal sealed class ZipPackage : IDisposable
{
    private const string Kind = "zip archive or workbook";
    private const int MostMegabytesOfSheets = 2048;

    /// <summary>All but the sheets is held in memory.</summary>
    private const int MostMegabytesOfOtherParts = 256;

    private readonly ZipArchive archive;
    private readonly ZipArchiveEntry[] entries;

    public ZipPackage(Stream file)
    {
        archive = Unpacked.Guarded(Kind, () => new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true));
        entries = Unpacked.Guarded(Kind, () => archive.Entries.ToArray());
    }

    public bool IsWorkbook => Has("xl/workbook.xml");

    public Stream Member(MemberChoice choice)
    {
        if (Has("xl/workbook.bin") || (Has("mimetype") && Has("content.xml")) || Has("Index/Document.iwa"))
            throw new UnreadableException("this is a spreadsheet in another format than xlsx. Save the sheet as xlsx or CSV.");
        if (Has("Project_xml"))
            throw new UnreadableException("this is a Gephi project. Export its graph as GEXF.");
        ZipArchiveEntry? member = null;
        foreach (ZipArchiveEntry entry in entries)
            member = choice.Prefers(entry.FullName) ? entry : member;
        choice.Confirm();
        return new Checked(member!);
    }

    /// <summary>The library that reads it checks neither sizes nor checksums.</summary>
    public void CheckWorkbook(CancellationToken cancellation)
    {
        var parts = entries.Where(entry => entry.Name.EndsWith(".xml", StringComparison.OrdinalIgnoreCase)
            || entry.Name.EndsWith(".rels", StringComparison.OrdinalIgnoreCase));
        foreach (var group in parts.GroupBy(entry => entry.FullName.Contains("worksheets/", StringComparison.OrdinalIgnoreCase)))
        {
            int most = group.Key ? MostMegabytesOfSheets : MostMegabytesOfOtherParts;
            if (group.Sum(entry => (double)entry.Length) > (double)most * (1 << 20))
            {
                throw new UnreadableException(
                    $"the workbook's {(group.Key ? "sheets" : "texts")} unpack to more than the limit of {most} MB. " +
                    "Save the sheet as CSV.");
            }

            foreach (ZipArchiveEntry entry in group)
            {
                using var part = new Checked(entry);
                new WatchedStream(part, _ => cancellation.ThrowIfCancellationRequested()).CopyTo(Stream.Null);
            }
        }
    }

    public void Dispose() => archive.Dispose();

    private bool Has(string path) => entries.Any(entry => entry.FullName.Equals(path, StringComparison.OrdinalIgnoreCase));

    /// <summary>A file's bytes, held to the length and the checksum that the directory gives.</summary>
    private sealed class Checked(ZipArchiveEntry entry) : ForwardStream
    {
        private readonly Stream source = entry.IsEncrypted
            ? throw new UnreadableException("the zip archive is encrypted. Unpack it.")
            : Unpacked.Guarded($"{Kind} uses a method other than deflate, or", entry.Open);

        private readonly Crc32 checksum = new();
        private long length;

        public override int Read(byte[] buffer, int offset, int count)
        {
            int read = Unpacked.Guarded(Kind, () => source.Read(buffer, offset, count));
            checksum.Append(buffer.AsSpan(offset, read));
            length += read;
            bool hasEnded = read == 0 && count > 0;
            if (length > entry.Length || (hasEnded && checksum.GetCurrentHashAsUInt32() != entry.Crc32))
                throw Unpacked.Damaged(Kind);
            return read;
        }

        protected override void Dispose(bool disposing)
        {
            if (disposing)
                source.Dispose();
            base.Dispose(disposing);
        }
    }
}
