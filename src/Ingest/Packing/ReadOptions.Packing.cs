namespace Influence.Ingest;

public sealed partial record ReadOptions
{
    /// <summary>The sheet of a workbook. Null takes its only one, or that called Edges.</summary>
    public string? Sheet { get; init; }

    /// <summary>The file to read from a zip or tar archive. Null takes its only one.</summary>
    public string? Member { get; init; }

    /// <summary>The memory that unpacking zstd may take, in MB.</summary>
    public int ZstdWindow { get; init; } = 128;
}
