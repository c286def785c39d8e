using System.Text;
using Influence.Ingest.Links;

namespace Influence.Ingest.Reading;

/// <summary>Where the rows of every format are checked, turned to the direction asked for, and counted.</summary>
internal sealed class RowGate(ReadOptions options, IRowSink sink)
{
    public const int MaxTextBytes = 1024;

    // More means that the wrong field is splitting the feed, and each graph would have to be deleted by hand.
    private const int MostGraphsOfASplit = 1000;

    // The graph's own limits, checked here so that a file is refused before any of it is written.
    private const double HighestCost = AmountLimits.HighestCost;
    private const double HighestValue = AmountLimits.HighestValue;

    private readonly Dictionary<string, int> graphNumbers = new(StringComparer.Ordinal);
    private readonly long[] counts = new long[Row.OpNames.Length];
    private readonly EdgeTally edges = new();
    private long descriptions;
    private bool anyDescription;
    private bool anyValue;
    private bool anyTimedActivity;
    private int defaultGraph = -1;
    private long latest = long.MinValue;

    public List<string> Graphs { get; } = [];

    public DescriptionCheck DescriptionCheck { get; } = new();

    /// <summary>How many rows it has taken, and records that meant no change.</summary>
    public long Sound { get; private set; }

    /// <summary>How many bad records shared their line with an earlier one.</summary>
    public long FurtherBad { get; private set; }

    public bool SortByTime { get; set; }

    /// <inheritdoc cref="LineParser.GoesLastInTies"/>
    public bool GoesLastInTies { get; set; }

    /// <summary>In time order, a row without a time stays after all that came before it. Otherwise it goes first.</summary>
    public bool UntimedKeepPlace { get; set; }

    /// <summary>Whether the parser heeds <see cref="ReadOptions.Direction"/>, which must not be passed over in silence.</summary>
    public bool TakesDirections { get; set; }

    /// <summary>The same for <see cref="ReadOptions.Adoptions"/>.</summary>
    public bool TakesAdoptions { get; set; }

    /// <summary>Whether it has passed enough edges that it need not see the ids of further plain links.</summary>
    public bool HasExamples => edges.HasFirstExamples;

    public Dictionary<string, long> Counts()
    {
        Dictionary<string, long> byOp = [];
        for (int op = 0; op < counts.Length; op++)
        {
            if (counts[op] > 0)
                byOp[Row.OpNames[op]] = counts[op];
        }

        return byOp;
    }

    /// <summary>How many sound records meant no change to the graph, by reason.</summary>
    public SortedDictionary<string, long> Ignored { get; } = new(StringComparer.Ordinal);

    /// <param name="reason">One of a few fixed phrases, such as "a post that answers nobody".</param>
    public void Ignore(string reason)
    {
        Ignored[reason] = Ignored.GetValueOrDefault(reason) + 1;
        Sound++;
    }

    public void CountFurtherBad() => Ignored["a further bad record on a bad line"] = ++FurtherBad;

    /// <summary>Adds what the gate has counted.</summary>
    public FeedSummary Complete(FeedSummary summary)
    {
        var ignored = new SortedDictionary<string, long>(StringComparer.Ordinal);
        foreach (var (reason, count) in Ignored)
            ignored[options.Worded(reason)] = count;
        return summary with
        {
            Edges = edges.Count,
            Kinds = edges.ByKind(),
            Examples = edges.Examples,
            Ignored = ignored,
            Descriptions = descriptions,
            DescribesAccounts = anyDescription,
            LeftOut = DescriptionCheck.Notes,
            HasValues = anyValue,
            HasTimedActivity = anyTimedActivity,
        };
    }

    /// <summary>Passes the row on, or returns why it is bad.</summary>
    /// <param name="bothWays">The feed itself says that this edge runs both ways.</param>
    public string? Add(scoped Row row, bool bothWays = false)
    {
        if (Fault(row) is { } fault)
            return fault;
        Sound++;
        if (row.Description is not null)
            row.Description = DescriptionCheck.Sound(row.Description, this);
        anyDescription |= row.Description is not null;
        if (row.Op == RowOp.Describe)
        {
            PassDescription(row);
            return null;
        }

        if (options.Direction is not null && !TakesDirections)
        {
            throw new UnreadableException(
                $"{Mention.Of("direction")} is for the formats x and activitypub." +
                $"{Mention.Advice} {Mention.Of("reverse")} turns any feed around.");
        }

        if (options.Adoptions && !TakesAdoptions && row.Op is RowOp.AddEdge or RowOp.Interact)
        {
            throw new UnreadableException(
                $"{Mention.Of("adoptions")} is for the formats jetstream, x and activitypub." +
                $"{Mention.Advice} Leave it out: adopt events and tables of adoptions need no option.");
        }

        if (options.OnlyGrows && row.Probability is null && row.MakesAnEdge)
        {
            throw new UnreadableException(
                "this edge has no probability, so it would get that of weighted cascade, under which a new edge lowers others. " +
                "The threshold strategy needs a graph that only grows" +
                $"{Mention.Advice}: choose a rule such as {Mention.Of("probability", "uniform:0.1")} or trivalency.");
        }

        if (options.RequireProbability && row.Probability is null && row.MakesAnEdge)
        {
            throw new UnreadableException(
                $"this edge has no probability, and {Mention.Of("probability", "given")} needs one on every edge." +
                $"{Mention.Advice} Supply it, or choose a rule such as {Mention.Of("probability", "wc")}.");
        }

        anyValue |= row.Value is not null;
        int graph = GraphOf(row.Graph);
        if (row.Op == RowOp.Adopt)
        {
            // It says itself who acted, so it has no direction to turn.
            Pass(row, graph);
            return null;
        }

        Pass(options.Reverse ? row with { Source = row.Target, Target = row.Source } : row, graph);
        if ((bothWays || options.Undirected) && !row.IsAboutAnAccount && row.Op is not (RowOp.Clear or RowOp.Heartbeat)
            && (row.Source.IsEmpty || !row.Source.SequenceEqual(row.Target)))
        {
            // The second direction needs a reference of its own, or the graph would take it for a repeat of the first.
            if (!row.Reference.IsEmpty)
                row.Reference = (byte[])[.. row.Reference, .. "~back"u8];
            Pass(options.Reverse ? row : row with { Source = row.Target, Target = row.Source }, graph);
        }

        return null;
    }

    /// <summary>Why a value that splits the feed cannot name a graph, or null if it can.</summary>
    public string? FaultOfGraph(ReadOnlySpan<byte> name)
    {
        if (name.IsEmpty)
            return null;
        string text = Encoding.UTF8.GetString(name);
        if (text.Any(char.IsControl) || text != text.Trim())
            return $"the graph's name {Quote.Of(text)} has a control character, or a space at one end";
        if (Graphs.Count < MostGraphsOfASplit || graphNumbers.ContainsKey(text))
            return null;
        throw new UnreadableException(
            $"the feed is split into more than {MostGraphsOfASplit:N0} graphs. Check which field names the graph.");
    }

    /// <summary>Does what <see cref="Add"/> does for plain links, once it <see cref="HasExamples"/> that were such.</summary>
    /// <param name="symmetric">The table itself says that each runs both ways.</param>
    public void AddPlain(ReadOnlySpan<(int Source, int Target)> links, bool symmetric, LinkTable table)
    {
        bool bothWays = symmetric || options.Undirected;
        int selfLoops = table.Add(links, options.Reverse, bothWays);
        int made = (links.Length - selfLoops) * (bothWays ? 2 : 1);
        counts[(int)RowOp.AddEdge] += made + selfLoops;
        edges.AddPlain(made);
        Sound += links.Length;
    }

    private static string? Fault(scoped in Row row)
    {
        int longest = Math.Max(
            Math.Max(Math.Max(row.Source.Length, row.Target.Length), Math.Max(row.Id.Length, row.Graph.Length)),
            Math.Max(row.Reference.Length, row.Kind.Length));
        if (longest > MaxTextBytes)
            return $"an id or name is {longest} bytes long, and the limit is {MaxTextBytes}";
        if (row.Cost > HighestCost || row.Value > HighestValue)
            return $"a cost is at most {HighestCost:N0} and a value at most {HighestValue:N0}; give them in a larger unit";
        if (row.IsAboutAnAccount)
            return row.Id.IsEmpty ? "the id is missing" : null;
        if (row.Op == RowOp.Adopt && row.Id.IsEmpty)
            return "adopt needs an id: the account that took up the item";
        if (row.Op == RowOp.Adopt)
            return row.Target.IsEmpty ? "adopt needs an item: what the account took up" : null;
        if (row.Op is RowOp.Clear or RowOp.Heartbeat)
            return row.Op == RowOp.Heartbeat && row.Time is null ? "heartbeat needs a time" : null;
        if (row.Op == RowOp.Revoke && row.Reference.IsEmpty)
            return "revoke needs a ref";
        if (row.Op is RowOp.RemoveEdge or RowOp.Unblock or RowOp.Revoke && row.Source.IsEmpty && row.Target.IsEmpty)
            return row.Reference.IsEmpty ? $"{Row.OpNames[(int)row.Op]} needs a source and a target, or a ref" : null;
        return row.Source.IsEmpty ? "the source is missing" : row.Target.IsEmpty ? "the target is missing" : null;
    }

    private void Pass(scoped in Row row, int graph)
    {
        counts[(int)row.Op]++;
        if (row.MakesAnEdge)
            edges.Add(row);
        anyTimedActivity |= row.Time is not null && row.Op is RowOp.Interact or RowOp.Adopt;
        latest = Math.Max(latest, row.Time ?? latest);
        sink.Add(row, graph, SortByTime ? Order(row.Time) : 0);
    }

    /// <summary>Its time gives it a place among the rows, but must not move the graph's clock.</summary>
    private void PassDescription(scoped in Row row)
    {
        if (row.Description is null)
            return;
        descriptions++;
        var bare = new Row { Op = RowOp.Describe, Id = row.Id, Description = row.Description };
        sink.Add(bare, GraphOf(row.Graph), SortByTime ? Order(row.Time) : 0);
    }

    private long Order(long? time)
    {
        long moment = time ?? (UntimedKeepPlace ? latest : long.MinValue);
        long first = moment == long.MinValue ? moment : 2 * moment;
        return GoesLastInTies ? first + 1 : first;
    }

    private int GraphOf(ReadOnlySpan<byte> name)
    {
        if (!name.IsEmpty)
            return Number(Encoding.UTF8.GetString(name));
        return defaultGraph >= 0 ? defaultGraph : defaultGraph = Number(options.Graph);
    }

    private int Number(string graph)
    {
        if (graphNumbers.TryAdd(graph, Graphs.Count))
            Graphs.Add(graph);
        return graphNumbers[graph];
    }
}
