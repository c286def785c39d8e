using Influence.Core.Giants;
using Influence.Core.Graphs;
using Influence.Core.Memory;

namespace Influence.Core.Sketches;

/// <summary>
/// The paper's five updates, for a whole batch at once. A vertex that comes or goes takes its own sketches with it, and
/// everything else is a threshold that moved. Each sketch is repaired at most once a batch.
/// </summary>
internal sealed class SketchUpdater
{
    /// <summary>Mending one flip costs about as much as building this many members.</summary>
    private const int MembersPerFlip = 12;
    private const long MembersPerWitness = 50;
    private const int Lookahead = 8;

    private readonly SketchIndex _index;
    private readonly SketchGrower _grower;
    private readonly FlipFinder _finder;
    private readonly TreeRepair _trees;
    private readonly ListRepair _lists;
    private readonly Moves _moves;
    private int[] _buffer = new int[1];

    public SketchUpdater(SketchIndex index)
    {
        _index = index;
        _grower = new SketchGrower(index.Graph, index.Kernel, index.OfPaths);
        _finder = new FlipFinder(index);
        _trees = new TreeRepair(index, _grower);
        _lists = new ListRepair(index, _grower);
        _moves = new Moves(index.Graph);
    }

    public long Bytes => _grower.Bytes + _finder.Bytes + _trees.Bytes + _moves.Bytes + Arrays.Bytes(_buffer);

    public bool TryApply(GraphDelta delta, long budget)
    {
        _index.Memberships.BeginBatch(_index.Graph.VertexLimit);
        foreach (int vertex in delta.RemovedVertices)
            DropRoot(vertex);
        foreach (int vertex in delta.RevaluedVertices)
            DropRoot(vertex);
        _index.Memberships.Flush(_index.Roots.SketchLimit);

        long rebuildWork = _index.MemberCount + (MembersPerWitness * _index.Guarded.Count);
        long mostFlips = _index.Options.RebuildLargeBatches ? rebuildWork / MembersPerFlip : long.MaxValue;
        if (!_finder.TryFind(delta, mostFlips) || !TryRepairFlipped(budget))
            return false;
        if (_index.HasSentinels && !TryMendWitnesses(delta, budget))
            return false;
        if (!TryAddRoots(delta.AddedVertices, budget) || !TryAddRoots(delta.RevaluedVertices, budget))
            return false;
        _index.Memberships.Flush(_index.Roots.SketchLimit);
        return !_index.Roots.IsWasteful;
    }

    private bool TryAddRoots(List<int> vertices, long budget)
    {
        using IDisposable? expected = _index.Graph.Remote?.Expect(vertices.SelectMany(_index.Roots.VisitsOf));
        foreach (int vertex in vertices)
        {
            // One vertex may be worth so much that its roots alone do not fit.
            SketchRange rooted = _index.Roots.Add(vertex);
            if (_index.Cost <= budget)
                Grow(vertex, rooted);
            if (_index.Cost > budget)
                return false;
        }

        return true;
    }

    private bool TryRepairFlipped(long budget)
    {
        ReadOnlySpan<int> sketches = _finder.Sketches;
        using IDisposable? expected = _index.Graph.Remote?.Expect(
            sketches.ToArray().Distinct().Where(sketch => !_index.Guarded.Contains(sketch)).Select(_index.Roots.VisitOf));
        for (int start = 0, end, fetched = 0; start < sketches.Length; start = end)
        {
            for (; fetched < Math.Min(sketches.Length, start + Lookahead); fetched++)
            {
                _index.Store.PrefetchBlock(sketches[fetched]);
                _index.Store.PrefetchSlot(sketches[Math.Min(sketches.Length - 1, fetched + Lookahead)]);
            }

            int sketch = sketches[start];
            end = start + 1;
            while (end < sketches.Length && sketches[end] == sketch)
                end++;
            if (!_index.Guarded.Contains(sketch))
                Repair(sketch, _finder.Flips[start..end]);
            if (_index.Cost > budget)
                return false;
        }

        return true;
    }

    private void Repair(int sketch, ReadOnlySpan<Flip> flips)
    {
        if (TryGuard(sketch))
            Empty(sketch);
        else if (_index.Store.IsTree(sketch))
            _trees.Repair(sketch, flips);
        else if (_index.HasTrees)
            _lists.Repair(sketch, flips);
        else
            _lists.Regrow(sketch);
    }

    private bool TryMendWitnesses(GraphDelta delta, long budget)
    {
        _moves.Take(delta);
        foreach (SketchView view in _index.Views)
            view.Probes.Follow(_moves);
        List<int> broken = _moves.Broken(_index.Guarded.Witnesses);
        using IDisposable? expected = _index.Graph.Remote?.Expect(broken.Select(_index.Roots.VisitOf));
        foreach (int sketch in broken)
        {
            _index.Guarded.Remove(sketch);
            Start(sketch);
            if (_index.Cost > budget)
                return false;
        }

        return true;
    }

    /// <summary>Fills in a sketch that is stored as a bare root.</summary>
    private void Start(int sketch)
    {
        if (!TryGuard(sketch))
            _lists.Regrow(sketch);
    }

    private bool TryGuard(int sketch)
    {
        if (!_index.HasSentinels)
            return false;
        uint key = _index.Roots.KeyOf(sketch);
        if (!_index.Search.Connects(_index.Guarded.Sentinels, _index.Roots.RootOf(sketch), key))
            return false;
        _index.Guarded.Add(sketch, new Witness(key, _index.Search.Path()));
        return true;
    }

    private void Empty(int sketch)
    {
        foreach (int member in _index.Store.Members(sketch, ref _buffer))
            _index.Memberships.Remove(member, sketch);
        _index.Store.Clear(sketch);
    }

    private void Grow(int vertex, SketchRange rooted)
    {
        _index.Store.EnsureSketches(_index.Roots.SketchLimit);
        _index.Memberships.Touch(vertex);
        for (int sketch = rooted.First; sketch < rooted.End && _index.Memberships.Journal is { } journal; sketch++)
            journal.Add(new MembershipChange(vertex, sketch, 1));
        if (!_index.HasSentinels && _index.Graph.InDegree(vertex) == 0)
            return;
        for (int sketch = rooted.First; sketch < rooted.End; sketch++)
            Start(sketch);
    }

    private void DropRoot(int vertex)
    {
        SketchRange rooted = _index.Roots.RootedAt(vertex);
        for (int sketch = rooted.First; sketch < rooted.End; sketch++)
        {
            Empty(sketch);
            _index.Guarded.Remove(sketch);
        }

        _index.Roots.Remove(vertex);
        _index.Memberships.Touch(vertex);
    }
}
