namespace Influence.Ingest;

public sealed partial record ReadOptions
{
    /// <summary>
    /// What a table's columns hold, such as <c>source,target,-,time</c>. Null goes by the header or the values.
    /// </summary>
    public string? Columns { get; init; }

    /// <summary>The number of the line with a table's header, or <c>none</c>. Null detects it.</summary>
    public string? Header { get; init; }

    /// <summary>
    /// What separates a table's cells: <c>comma</c>, <c>semicolon</c>, <c>tab</c>, <c>pipe</c> or <c>space</c>. Null detects it.
    /// </summary>
    public string? Separator { get; init; }

    /// <summary>The decimal mark of a table's weights: <c>point</c> or <c>comma</c>. Null detects it.</summary>
    public string? DecimalMark { get; init; }

    /// <summary>How a table writes times, such as <c>milliseconds</c> or <c>day-first</c>. Null detects it.</summary>
    public string? TimeFormat { get; init; }

    /// <summary>Those whose end has shown that their first line gives the counts.</summary>
    internal IReadOnlyList<string> FilesWithCounts { get; init; } = [];
}
