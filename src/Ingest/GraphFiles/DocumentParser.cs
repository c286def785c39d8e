using Influence.Ingest.Edges;
using Influence.Ingest.Packing;
using Influence.Ingest.Reading;

namespace Influence.Ingest.GraphFiles;

/// <summary>Reads a file of an <see cref="IDocumentFormat"/>. Like a table it is a state, and is put in time order.</summary>
internal sealed class DocumentParser(IDocumentFormat format, ReadOptions options) : LineParser
{
    private readonly TableOptions table = TableOptions.Of(options);
    private Func<long> line = () => 0;

    public override string Description => format.Name + table.Describe();

    public override bool SortsByTime => true;

    public override bool ReadsTable => true;

    /// <summary>The line that it has got to, or 0.</summary>
    public long Line => line();

    public override string? Parse(ReadOnlySpan<byte> line, RowGate rows) => throw new UnreadableException(
        $"this is not how a whole {format.Name} file begins.{Mention.Advice} Leave {Mention.Of("format")} out.");

    /// <param name="reject">Takes why what stands at <see cref="Line"/> is bad, and returns whether to go on.</param>
    /// <returns>Whether it went on to the end.</returns>
    public bool Read(Stream text, FeedText file, RowGate rows, Func<string, bool> reject)
    {
        if ((table.Columns is null ? (table with { TimeFormat = null }).FirstGiven : "columns") is { } option)
        {
            throw new UnreadableException(
                $"{Mention.Of(option)} describes a table, but this is {format.Name}.{Mention.Advice} Leave it out.");
        }

        var edges = new AttributedEdges(options, ReadMode.File, Notes);
        using var document = new Document(Notes);
        line = () => document.Line;
        format.Read(text, file, document);
        if (!document.PassOn(edges, rows, reject))
            return false;
        edges.Finish();
        return true;
    }
}
