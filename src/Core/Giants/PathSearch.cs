using Influence.Core.Coins;
using Influence.Core.Graphs;
using Influence.Core.Memory;

namespace Influence.Core.Giants;

/// <summary>
/// Searches from both ends, and in a giant component those meet after a small part of it. It belongs to one thread.
/// </summary>
internal sealed class PathSearch(Topology graph, CoinKernel kernel) : IPathSearch
{
    /// <summary>Visiting a vertex costs about as much as flipping this many coins.</summary>
    private const int VisitWork = 32;

    /// <summary>An out-edge has to be copied first, so it counts this many times.</summary>
    private const int OutEdgeWork = 2;

    private readonly SearchSide _forward = new();
    private readonly SearchSide _backward = new();
    private readonly OutRuns _outRuns = new(graph);
    private readonly FirstHop _firstHop = new(graph);
    private readonly List<int> _path = [];
    private int[] _ends = [];
    private int _meeting;

    public long Bytes => _forward.Bytes + _backward.Bytes + _outRuns.Bytes + _firstHop.Bytes + Arrays.Bytes(_ends);

    public bool RootIsAlone => _backward.IsExhausted && _backward.Count == 1;

    public bool Connects(ReadOnlySpan<int> sources, int root, uint key)
    {
        if (!sources.IsEmpty)
            _firstHop.Prepare(sources[0], lastWork: _forward.Work + _backward.Work);
        _forward.Clear(graph.VertexLimit);
        _backward.Clear(graph.VertexLimit);
        foreach (int source in sources)
            _forward.Add(source, SearchSide.NoParent);
        _backward.Add(root, SearchSide.NoParent);
        _meeting = root;
        bool met = _forward.Contains(root);
        while (!met && !_forward.IsExhausted && !_backward.IsExhausted)
            met = Step(key);
        return met;
    }

    public int[] Path()
    {
        _path.Clear();
        _forward.Trace(_meeting, _path, Witness.LongestPath + 1);
        _path.Reverse();
        _path.RemoveAt(_path.Count - 1);
        _backward.Trace(_meeting, _path, Witness.LongestPath);
        return _path.Count > Witness.LongestPath ? [] : [.. _path];
    }

    public Enclosure Enclosure(uint key) => _forward.IsExhausted
        ? new Enclosure(key, _forward.Vertices(), HoldsSources: true)
        : new Enclosure(key, _backward.Vertices(), HoldsSources: false);

    /// <summary>Follows the edges of one vertex, at the end that will then have done less.</summary>
    private bool Step(uint key)
    {
        EdgeRun inEdges = graph.InEdges(_backward.NextVertex);
        long backwardWork = _backward.Work + VisitWork + inEdges.Count;
        long forwardWork = _forward.Work + (OutEdgeWork * (VisitWork + (long)graph.OutDegree(_forward.NextVertex)));
        if (backwardWork <= forwardWork)
        {
            _backward.Work = backwardWork;
            return StepBackward(inEdges, key);
        }

        _forward.Work = forwardWork;
        return StepForward(_outRuns.Of(_forward.NextVertex), key);
    }

    private bool StepBackward(in EdgeRun edges, uint key)
    {
        int parent = _backward.Next++;
        Arrays.Ensure(ref _ends, edges.Count + CoinKernel.Padding);
        foreach (int source in _ends.AsSpan(0, kernel.Live(edges, key, _ends)))
        {
            _backward.Add(source, parent);
            if (_firstHop.Reaches(source, key))
                _forward.Add(source, parent: 0);
            if (!_forward.Contains(source))
                continue;
            _meeting = source;
            return true;
        }

        return false;
    }

    private bool StepForward(in EdgeRun edges, uint key)
    {
        int parent = _forward.Next++;
        Arrays.Ensure(ref _ends, edges.Count + CoinKernel.Padding);
        foreach (int target in _ends.AsSpan(0, kernel.Live(edges, key, _ends)))
        {
            _forward.Add(target, parent);
            if (!_backward.Contains(target))
                continue;
            _meeting = target;
            return true;
        }

        return false;
    }
}
