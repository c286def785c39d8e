using Influence.Core.Graphs;
using Influence.Core.Selection;
using Influence.Core.Settings;

namespace Influence.Core.Analysis;

/// <summary>Scans ids and names for a text, ignoring case. Only the accounts that it returns get strings.</summary>
internal sealed class AccountFinder(Topology graph, GraphSettings settings)
{
    private char[] _buffer = [];

    private enum Fit
    {
        Exact,
        Prefix,
        Within,
        None,
    }

    public AccountMatches Find(string text, int limit, IReadOnlyList<string> seeds)
    {
        var best = new BestFew<Candidate>(limit, Compare);
        int count = 0;
        for (int vertex = 0; vertex < graph.VertexLimit; vertex++)
        {
            Fit fit = graph.Vertex(vertex).Committed ? FitOf(vertex, text) : Fit.None;
            if (fit == Fit.None)
                continue;
            count++;
            best.Offer(new Candidate(vertex, fit, (long)graph.InDegree(vertex) + graph.OutDegree(vertex)));
        }

        return new AccountMatches(best.InOrder().ConvertAll(found => Describe(found.Vertex, seeds)), count > limit);
    }

    private static Fit FitOf(ReadOnlySpan<char> whole, string text) =>
        whole.IndexOf(text, StringComparison.OrdinalIgnoreCase) switch
        {
            < 0 => Fit.None,
            > 0 => Fit.Within,
            _ => whole.Length == text.Length ? Fit.Exact : Fit.Prefix,
        };

    private Fit FitOf(int vertex, string text)
    {
        Fit byId = FitOf(graph.ReadId(vertex, ref _buffer), text);
        Fit byName = FitOf(graph.ReadName(vertex, ref _buffer), text);
        return byId < byName ? byId : byName;
    }

    private int Compare(Candidate first, Candidate second)
    {
        if (first.Fit != second.Fit)
            return first.Fit < second.Fit ? -1 : 1;
        return first.Edges != second.Edges ? second.Edges.CompareTo(first.Edges) : graph.CompareIds(first.Vertex, second.Vertex);
    }

    private AccountMatch Describe(int vertex, IReadOnlyList<string> seeds)
    {
        string id = graph.Id(vertex);
        Label? label = graph.LabelOf(vertex);
        return new(id, label?.Name, label?.Url, seeds.Contains(id), settings.Pin.Contains(id), settings.Exclude.Contains(id));
    }

    private readonly record struct Candidate(int Vertex, Fit Fit, long Edges);
}
