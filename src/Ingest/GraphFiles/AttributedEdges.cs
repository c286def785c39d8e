using System.Text;
using Influence.Ingest.Edges;
using Influence.Ingest.Json;
using Influence.Ingest.Reading;

namespace Influence.Ingest.GraphFiles;

/// <summary>
/// Makes rows of edges whose attributes have names, which mean what they do in a table's header. An edge with times is an
/// interaction at each.
/// </summary>
internal sealed class AttributedEdges(ReadOptions options, ReadMode mode, ISet<string> notes)
{
    private const int MostNames = 1000;
    private const int MostListed = 8;

    private readonly TimeColumn times = new(TableOptions.Of(options).TimeFormat, mode);
    private readonly ProbabilityGaps gaps = new();
    private readonly Dictionary<string, Column> meanings = new(StringComparer.Ordinal);
    private readonly SortedSet<string> ignored = new(StringComparer.Ordinal);

    // The name that each meaning goes by, once an edge has had one.
    private readonly Dictionary<Column, string> names = [];
    private bool anyWeight;

    /// <summary>Returns null, or why the edge is bad.</summary>
    public string? Add(string source, string target, bool bothWays, List<(string Name, string Value)> attributes, RowGate rows)
    {
        var row = new TextRow(RowOp.AddEdge) { Source = source, Target = target };
        List<long?> moments = [];
        Learn(attributes);
        foreach ((string name, string value) in attributes)
        {
            if (value != "" && Read(meanings.GetValueOrDefault(name), value, ref row, moments) is { } fault)
                return fault;
        }

        anyWeight |= row.Weight is not (null or 1);
        gaps.See(isEmpty: row.Probability is null);
        foreach (long? time in moments.DefaultIfEmpty())
        {
            row = row with { Op = time is null ? RowOp.AddEdge : RowOp.Interact, Time = time };
            if (row.AddTo(rows, bothWays) is { } refusal)
                return refusal;
        }

        return null;
    }

    public void NoteUnknownDirection()
    {
        if (!options.Undirected)
        {
            notes.Add(
                "The file does not say whether it is directed, so each source influences its target." +
                $"{Mention.Advice} If it is undirected, pass {Mention.Of("undirected")}.");
        }
    }

    public void Finish()
    {
        times.Finish();
        if (names.ContainsKey(Column.Probability))
            gaps.Note(notes);
        else if (anyWeight && !names.ContainsKey(Column.Time) && !options.ByFrequency)
            notes.Add($"{Oddities.WeightsAreNoProbabilities} If they are, call the attribute 'probability'.");
        if (times.UnlikelyUnit is { } unit)
            notes.Add($"The times are plain numbers, and are read as {Choices.Name(unit)} since 1970.");
        if (ignored.Count > 0)
            notes.Add($"Of the edges' attributes, these are ignored: {string.Join(", ", ignored.Select(Quote.Of))}.");
    }

    private void Learn(List<(string Name, string Value)> attributes)
    {
        if (meanings.Count >= MostNames || attributes.TrueForAll(attribute => meanings.ContainsKey(attribute.Name)))
            return;
        string[] fresh = [.. attributes.Select(attribute => attribute.Name).Except(meanings.Keys)];
        Column[] known = HeaderNames.Known(fresh);

        // That is what Newman's files and d3 call a weight.
        if (Array.IndexOf(fresh, "value") is >= 0 and int value && !known.Contains(Column.Weight))
            known[value] = Column.Weight;
        foreach ((string name, Column meaning) in fresh.Zip(known))
        {
            bool isRead = meaning is Column.Probability or Column.Weight or Column.Time or Column.Kind
                && names.TryAdd(meaning, name);
            meanings[name] = isRead ? meaning : Column.Skip;
            if (!isRead && name is not ("id" or "key") && ignored.Count < MostListed)
                ignored.Add(name);
        }
    }

    private string? Read(Column meaning, string value, ref TextRow row, List<long?> moments)
    {
        byte[] text = meaning is Column.Skip or Column.Kind ? [] : Encoding.UTF8.GetBytes(value);
        string? fault = null;
        switch (meaning)
        {
            // Programs write NaN for an edge that lacks what others have.
            case Column.Probability or Column.Weight or Column.Time when value.Equals("NaN", StringComparison.OrdinalIgnoreCase):
                break;
            case Column.Probability:
                fault = Values.ReadProbability(text, out double? probability);
                row = row with { Probability = probability };
                break;
            case Column.Weight:
                fault = Values.ReadWeight(text, out double? weight);
                row = row with { Weight = weight };
                break;
            case Column.Time:
                fault = times.Read(text, out long? time);
                moments.Add(time);
                break;
            case Column.Kind when EdgeType.IsUndirected(Encoding.UTF8.GetBytes(value)) is null:
                row = row with { Kind = value };
                break;
        }

        return fault;
    }
}
