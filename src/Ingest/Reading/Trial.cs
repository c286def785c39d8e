using Influence.Ingest.Packing;

namespace Influence.Ingest.Reading;

/// <summary>Reads a file's opening under other options, so that no advice is given untried.</summary>
internal sealed class Trial(FeedText text, ReadOptions options) : IRowSink
{
    /// <summary>Any file may have a few bad lines.</summary>
    private const int EdgesPerBadLine = 10;

    /// <summary>The first edges, or none if the options do not work.</summary>
    public IReadOnlyList<ExampleEdge> Of(OptionMention[] way)
    {
        var tried = options with { SkipBad = true, Encoding = null, Undirected = false };
        foreach (OptionMention option in way)
        {
            FeedOption declared = FeedOption.All.First(known => known.Name == option.Name);
            tried = option.Value is null ? declared.Apply(tried) : declared.Apply(tried, option.Value);
        }

        return Read(tried);
    }

    void IRowSink.Add(scoped in Row row, int graph, long order)
    {
    }

    private static bool IsFraction(string id) => new Edges.ColumnSample([[id]], place: 0).AreFractions;

    private IReadOnlyList<ExampleEdge> Read(ReadOptions tried)
    {
        var lines = text.Stream.IsAllInOpening ? text.Opening : text.Opening[..(text.Opening.LastIndexOfAny("\r\n"u8) + 1)];
        using var opening = new MemoryStream(lines.ToArray());
        try
        {
            FeedSummary summary = new FeedReader(opening, "", tried, ReadMode.File, default) { TrialOf = text }.ReadInto(this);
            bool hasFractionsForIds = summary.Examples.Any(edge => IsFraction(edge.Source) || IsFraction(edge.Target));
            return summary.Skipped * EdgesPerBadLine <= summary.Edges && !hasFractionsForIds ? summary.Examples : [];
        }
        catch (FeedException refusal) when (refusal.InnerException is Edges.LateDateOrderException late)
        {
            return Read(tried with { TimeFormat = Edges.Choices.Name(late.Format) });
        }
        catch (FeedException)
        {
            return [];
        }
    }
}
