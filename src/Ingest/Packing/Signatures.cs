namespace Influence.Ingest.Packing;

/// <summary>Knows binary files by their first bytes.</summary>
internal static class Signatures
{
    private const string SaveAsTable = "Save its edges as CSV or Parquet";
    private const int TarMagicAt = 257;

    // Each character stands for one byte.
    private static readonly (string Start, string Kind)[] Others =
    [
        ("\u00D0\u00CF\u0011\u00E0", "an old or encrypted workbook. Save the sheet as CSV, or as xlsx without a password"),
        ("\u00FD7zX", "compressed with xz. Unpack it, or pipe it in from xzcat"),
        ("\u0004\"M\u0018", "compressed with lz4. Unpack it, or pipe it in from lz4cat"),
        ("7z\u00BC\u00AF", "a 7z archive. Unpack it"),
        ("Rar!\u001A", "a RAR archive. Unpack it"),
        ("%PDF-", "a PDF document, and no graph"),
        ("\u0089PNG", "a picture, and no graph"),
        ("\u00FF\u00D8\u00FF", "a picture, and no graph"),
        ("ARROW1\0", $"an Arrow or Feather file. {SaveAsTable}"),
        ("Obj\u0001", $"an Avro container. {SaveAsTable}"),
        ("\u0089HDF", $"an HDF5 file. {SaveAsTable}"),
        ("\u0093NUMPY", $"a NumPy array. {SaveAsTable}"),
        ("MATLAB 5.0 MAT", "a MATLAB file. Save its matrix with mmwrite"),
        ("RDX2\n", "R's own data. Save its edges with write.csv"),
        ("RDX3\n", "R's own data. Save its edges with write.csv"),
        ("X\n\0\0", "R's own data. Save its edges with write.csv"),
        ("SQLite format 3\0", $"a SQLite database. {SaveAsTable}"),
    ];

    /// <summary>An empty archive has only its directory's end.</summary>
    public static bool IsZip(ReadOnlySpan<byte> opening) =>
        opening is [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..];

    public static bool IsTar(ReadOnlySpan<byte> opening) =>
        opening.Length > TarMagicAt && opening[TarMagicAt..].StartsWith("ustar"u8) && opening[..TarMagicAt].Contains((byte)0);

    /// <summary>An id may begin with the same letters, but then text follows.</summary>
    public static bool IsParquet(ReadOnlySpan<byte> opening) =>
        opening.StartsWith("PAR1"u8) && opening is [_, _, _, _, > (byte)'\r' and < (byte)' ', ..];

    /// <summary>What the file is and what to do about it, or null.</summary>
    public static string? Unreadable(ReadOnlySpan<byte> opening)
    {
        if (opening.StartsWith("BZh9"u8) || (opening.StartsWith("BZh"u8) && opening[3..].IndexOf("1AY&SY"u8) > 0))
            return "compressed with bzip2. Unpack it, or pipe it in from bzcat";
        if (opening is [0x80, >= 2 and <= 5, ..])
            return "a Python pickle. Save the graph with networkx's write_graphml";
        string start = System.Text.Encoding.Latin1.GetString(opening[..Math.Min(16, opening.Length)]);
        return Array.Find(Others, other => start.StartsWith(other.Start, StringComparison.Ordinal)).Kind;
    }
}
