using Influence.Core.Coins;
using Influence.Core.Graphs;
using Influence.Core.Selection;

namespace Influence.Core.Analysis;

/// <summary>
/// Picks a few branches of one account's arborescence, for a diagram. The search is best first, so each account is met by its
/// likeliest path. It also goes on from accounts that cannot be shown, since a likelier path may lead through them, but only
/// from the first few. So a hub costs one pass over its edges.
/// </summary>
internal sealed class LikeliestPaths(Topology graph, bool linearThreshold, int account)
{
    private const int MostPaths = 8;
    private const int MostFirstSteps = 4;
    private const int LongestPath = 3;
    private const int StepsKeptOfEach = 64;
    private const int MostDetours = 32;
    private const int MostEdgesOfDetour = 10_000;

    /// <summary>No path goes on from an account with more out-edges, and no more are fetched from shards.</summary>
    private const int MostEdges = 500_000;

    private readonly Dictionary<int, Step> _met = [];
    private readonly List<Step> _firstSteps = [];
    private readonly List<Step> _continuations = [];
    private readonly HashSet<int> _showable = [];
    private int[] _directTargets = [];
    private uint[] _directThresholds = [];
    private int _detours;

    /// <summary>Shards would have to send a hub's edges, or the in-edges of every account whose weights may be scaled.</summary>
    private bool IsOutOfReach => graph.Remote is { } remote
        && (graph.OutDegree(account) > MostEdges || (linearThreshold && remote.Shards.OverweightCount > 0));

    /// <summary>Likeliest first, so a path comes before those that continue it. Null if the edges are not at hand.</summary>
    public LikelyPath[]? Find()
    {
        if (IsOutOfReach)
            return null;
        Search();
        List<Step> shown = [.. _firstSteps.Take(MostFirstSteps).Concat(_continuations).Concat(_firstSteps.Skip(MostFirstSteps))];
        return [.. shown.Take(MostPaths).Order(Comparer<Step>.Create(Compare)).Select(PathTo)];
    }

    private void Search()
    {
        _directTargets = graph.Targets(account).ToArray();
        _directThresholds = Array.ConvertAll(_directTargets, target => graph.ThresholdOfEdge(account, target));
        var waiting = new PriorityQueue<Step, Step>(Comparer<Step>.Create(Compare));
        var start = new Step(account, From: account, Length: 0, Probability: 1);
        waiting.Enqueue(start, start);
        while (_firstSteps.Count < MostFirstSteps || _continuations.Count < MostPaths - MostFirstSteps)
        {
            if (!waiting.TryDequeue(out Step step, out _))
                return;
            if (!_met.TryAdd(step.Vertex, step))
                continue;
            Note(step);
            if (TryGoOnFrom(step))
                waiting.EnqueueRange(StepsAfter(step).Select(next => (next, next)));
        }
    }

    private void Note(Step step)
    {
        if (step.Length == 1)
        {
            _firstSteps.Add(step);
            if (_firstSteps.Count <= MostFirstSteps)
                _showable.Add(step.Vertex);
        }
        else if (step.Length <= LongestPath && _showable.Contains(step.From) && _continuations.Count < MostPaths)
        {
            _continuations.Add(step);
            _showable.Add(step.Vertex);
        }
    }

    private bool TryGoOnFrom(Step step)
    {
        int edges = graph.OutDegree(step.Vertex);
        if (edges == 0)
            return false;
        if (step.Length == 0)
            return true;
        if (_showable.Contains(step.Vertex))
            return edges <= MostEdges;
        return edges <= MostEdgesOfDetour && _detours++ < MostDetours;
    }

    private List<Step> StepsAfter(Step step)
    {
        var best = new BestFew<Step>(StepsKeptOfEach, Compare);
        foreach (int target in graph.Targets(step.Vertex))
        {
            double weight = step.Probability * graph.ThresholdOfEdge(step.Vertex, target);
            double toBeat = step.Length == 0 ? 0 : DirectThreshold(target);
            var next = new Step(target, step.Vertex, step.Length + 1, weight / Coin.Certain);
            if (weight > toBeat && !_met.ContainsKey(target) && best.WouldKeep(next))
                best.Offer(next with { Probability = weight / Scale(target) });
        }

        return best.InOrder();
    }

    private uint DirectThreshold(int target) =>
        Array.BinarySearch(_directTargets, target) is >= 0 and var index ? _directThresholds[index] : 0;

    /// <summary>The linear threshold model scales down in-weights that sum above 1.</summary>
    private long Scale(int target) => linearThreshold && graph.Remote is null && InWeights.IsOverweight(graph, target)
        ? InWeights.Sum(graph, target)
        : Coin.Certain;

    private int Compare(Step first, Step second)
    {
        if (first.Probability != second.Probability)
            return second.Probability.CompareTo(first.Probability);
        if (first.Length != second.Length)
            return first.Length.CompareTo(second.Length);
        return first.Vertex != second.Vertex
            ? graph.CompareIds(first.Vertex, second.Vertex)
            : graph.CompareIds(first.From, second.From);
    }

    private LikelyPath PathTo(Step last)
    {
        string[] ids = new string[last.Length];
        for (Step step = last; step.Length > 0; step = _met[step.From])
            ids[step.Length - 1] = graph.Id(step.Vertex);
        return new LikelyPath(ids, last.Probability);
    }

    /// <summary>The end of a path, with the length and probability of all of it.</summary>
    private readonly record struct Step(int Vertex, int From, int Length, double Probability);
}
