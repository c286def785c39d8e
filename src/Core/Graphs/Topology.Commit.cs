using Influence.Core.Coins;
using Influence.Core.Memory;

namespace Influence.Core.Graphs;

// What only the draft uses. In-lists change at once, and out-lists follow in groups or are made anew from them.
internal sealed partial class Topology
{
    private const int MostWaiting = 1 << 17;

    private readonly EdgeGroups _addedOut = new();
    private readonly EdgeGroups _removedOut = new();
    private bool _remakesOutEdges;

    /// <summary>A vertex's in-edges with their numbers in the draft. The vertex may be newer than the last commit.</summary>
    public EdgeGroup NumberedInEdges(int vertex) => vertex < VertexLimit && Remote is null
        ? new EdgeGroup(vertex, _inEdges.Lane(vertex), _hasNumbers ? _inEdges.Lane(vertex, NumberLane) : [])
        : new EdgeGroup(vertex, [], []);

    /// <param name="isLarge">Whether so many edges change that the out-lists are quicker made anew.</param>
    public void BeginCommit(int vertexLimit, long costFloor, bool isLarge)
    {
        Commits++;
        VertexLimit = vertexLimit;
        CostFloor = costFloor;
        _remakesOutEdges = isLarge;
        Arrays.Ensure(ref _vertices, vertexLimit);
        if (Remote is not null)
            return;
        _inEdges.EnsureOwners(vertexLimit);
        _outEdges.EnsureOwners(vertexLimit);
    }

    /// <param name="uniform">The threshold of every edge, or null for one over the target's in-degree.</param>
    public void UseEvenThresholds(uint? uniform)
    {
        if (!HasEvenThresholds)
            _inEdges.RemoveLastLane();
        HasEvenThresholds = true;
        _uniform = uniform;
    }

    /// <summary>Each edge keeps the threshold that it had.</summary>
    public void UseOwnThresholds()
    {
        if (!HasEvenThresholds)
            return;
        _inEdges.InsertLane(_inEdges.Lanes);
        HasEvenThresholds = false;
        for (int vertex = 0; vertex < VertexLimit; vertex++)
            _inEdges.Lane(vertex, ThresholdLane).Fill((int)EvenThreshold(InDegree(vertex)));
    }

    public void SetVertex(int number, Vertex vertex, long? ownCost)
    {
        VertexCount += (vertex.Committed ? 1 : 0) - (_vertices[number].Committed ? 1 : 0);
        _vertices[number] = vertex;
        _costs.Put(number, ownCost + 1 ?? 0);
    }

    /// <summary>Adds plain edges from rising sources, whose hashes are set. Thresholds of their own begin at 0.</summary>
    public void List(int target, ReadOnlySpan<int> sources)
    {
        if (sources.IsEmpty)
            return;
        _inEdges.Insert(target, sources);
        _inEdges.Tidy();
        EdgeCount += sources.Length;
        EdgeRun edges = InEdges(target);
        for (int i = 0; i < sources.Length; i++)
            edges.Key(edges.Count == sources.Length ? i : SortedLists.Search(edges.Ends, sources[i])) = Key(sources[i], target);
        Note(_addedOut, target, sources);
    }

    public void Unlist(int target, ReadOnlySpan<int> sources)
    {
        _inEdges.Remove(target, sources);
        _inEdges.Tidy();
        EdgeCount -= sources.Length;
        Note(_removedOut, target, sources);
    }

    /// <summary>Any list may move.</summary>
    public void SetNumber(int target, int index, int number)
    {
        if (!_hasNumbers && number == EdgeTable.Plain)
            return;
        if (!_hasNumbers)
            _inEdges.InsertLane(NumberLane);
        _hasNumbers = true;
        _inEdges.Lane(target, NumberLane)[index] = number;
    }

    /// <summary>Takes the place of all that a commit does to edges, where those lie in shards.</summary>
    public void EndRemoteCommit(int edgeCount)
    {
        EdgeCount = edgeCount;
        Remote!.Forget();
    }

    public void EndCommit()
    {
        if (_remakesOutEdges)
            RemakeOutEdges();
        else
            UpdateOutEdges();
    }

    private void Note(EdgeGroups waiting, int target, ReadOnlySpan<int> sources)
    {
        if (_remakesOutEdges)
            return;
        foreach (int source in sources)
            waiting.Add(source, target);
        if (waiting.Count >= MostWaiting)
            UpdateOutEdges();
    }

    private void UpdateOutEdges()
    {
        foreach (EdgeGroup group in _removedOut.Take())
            _outEdges.Remove(group.Owner, group.Ends);
        foreach (EdgeGroup group in _addedOut.Take())
            _outEdges.Insert(group.Owner, group.Ends);
        _outEdges.Tidy();
    }

    private void RemakeOutEdges()
    {
        for (int source = 0; source < VertexLimit; source++)
        {
            _outEdges.Restart(source, vertexNumbers[source].OutDegree);
            _outEdges.Tidy();
        }

        for (int target = 0; target < VertexLimit; target++)
        {
            foreach (int source in _inEdges.Lane(target))
                _outEdges.Append(source, target);
        }
    }
}
