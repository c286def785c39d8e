using System.Text.Json;
using Influence.Ingest.Edges;
using Influence.Ingest.GraphFiles;
using Influence.Ingest.Reading;

namespace Influence.Ingest.Json;

/// <summary>Reads records whose fields have the names of a table's columns, as pandas and databases write them.</summary>
internal sealed class NamedFieldsParser : JsonLineParser
{
    private readonly string source;
    private readonly string target;
    private readonly Conditions conditions;
    private readonly AttributedEdges edges;

    private NamedFieldsParser(string source, string target, ReadOptions options, ReadMode mode)
    {
        this.source = source;
        this.target = target;
        conditions = new Conditions(options.Where);
        edges = new AttributedEdges(options, mode, Notes);
    }

    public override string Description => $"json records ({source},{target}{conditions.Description})";

    public override bool SortsByTime => true;

    /// <summary>Null unless the record names one source and one target.</summary>
    /// <exception cref="UnreadableException">Its names fix the direction, and the options would undo that.</exception>
    public static NamedFieldsParser? For(JsonElement record, ReadOptions options, ReadMode mode)
    {
        string[] names = record.IsObject() ? [.. record.EnumerateObject().Select(field => field.Name)] : [];
        Column[] known = HeaderNames.Known(names);
        if (Named(Column.Source) is not [var source] || Named(Column.Target) is not [var target])
            return null;

        // Elsewhere a source may be the app that posted.
        if ((source == "source" && target != "target") || record.At(source).Or(record.At(target)).Text() is null)
            return null;
        if (options.Reverse && (HeaderNames.FixesDirection(source) || HeaderNames.FixesDirection(target)))
            throw Layout.Reversed(source, target, overruling: "map");
        return new NamedFieldsParser(source, target, options, mode);

        string[] Named(Column end) => [.. names.Where((_, place) => known[place] == end)];
    }

    public override void Finish() => edges.Finish();

    protected override string? Read(JsonElement record, RowGate rows)
    {
        if (record.At("op").Exists())
            return "this is an event, but the first record has no 'op'. Give that one its op";
        if (conditions.LeaveOut(record, rows))
            return null;
        if (record.At(source).Text() is not { } from || record.At(target).Text() is not { } to)
            return $"the record needs {Quote.Of(source)} and {Quote.Of(target)}, each a string or a number";
        var others = record.EnumerateObject().Where(field => field.Name != source && field.Name != target);
        return edges.Add(from, to, bothWays: false, [.. others.Select(field => (field.Name, field.Value.Text() ?? ""))], rows);
    }
}
