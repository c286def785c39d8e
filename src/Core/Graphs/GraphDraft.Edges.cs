using System.Runtime.InteropServices;
using Influence.Core.Memory;

namespace Influence.Core.Graphs;

// Which edges there are. Whoever changes an edge opens it, which gives it a number; whoever only reads goes by its ends.
internal sealed partial class GraphDraft
{
    private readonly EdgeTable _edges = new();
    private readonly PendingEdges _pending;

    public int EdgeCount { get; private set; }

    /// <summary>Whether it has no edge, and has had none since before the last commit.</summary>
    public bool IsWithoutEdges => EdgeCount == 0 && _pending.Changed == 0;

    public ref Edge Edge(int edge) => ref _edges[edge];

    /// <summary>Either vertex may be -1.</summary>
    public bool HasEdge(int source, int target) => source >= 0 && target >= 0 && Exists(_pending.Find(source, target));

    /// <summary>The number of an edge that exists, else -1. It holds until an edge is added, or all are read.</summary>
    public int OpenEdge(int source, int target) =>
        source >= 0 && target >= 0 && _pending.Open(source, target) is var edge && Exists(edge) ? edge : EdgeTable.Absent;

    public int[] SourcesOf(int target)
    {
        int[] sources = [.. Topology.NumberedInEdges(target).Ends, .. _pending.Unlisted().SourcesOf(target)];
        return sources.Length == _vertices[target].InDegree ? sources : Array.FindAll(sources, source => HasEdge(source, target));
    }

    public int[] TargetsOf(int source)
    {
        ReadOnlySpan<int> listed = source < Topology.VertexLimit && Topology.Remote is null ? Topology.Targets(source) : [];
        int[] targets = [.. listed, .. _pending.Unlisted().TargetsOf(source)];
        return targets.Length == _vertices[source].OutDegree
            ? targets
            : Array.FindAll(targets, target => HasEdge(source, target));
    }

    /// <summary>
    /// Reads the in-edges of a vertex, for one who goes through all of them. Plain edges lose their numbers, and the result holds
    /// until the next call.
    /// </summary>
    public EdgeGroup ReadInEdges(int target)
    {
        _pending.Stage();
        EdgeGroup listed = Topology.NumberedInEdges(target);
        EdgeGroup staged = _pending.StagedInto(target);
        if (staged.Count == 0)
            return listed;
        _added.Clear();
        _numbers.Clear();
        for (int i = 0, j = 0; i < listed.Count || j < staged.Count;)
        {
            int nextListed = i < listed.Count ? listed.Ends[i] : int.MaxValue;
            int nextStaged = j < staged.Count ? staged.Ends[j] : int.MaxValue;
            int number = nextStaged <= nextListed ? staged.Number(j++) : listed.Number(i);
            i += nextListed <= nextStaged ? 1 : 0;
            if (!Exists(number))
                continue;
            _added.Add(Math.Min(nextListed, nextStaged));
            _numbers.Add(number);
        }

        return new EdgeGroup(target, CollectionsMarshal.AsSpan(_added), CollectionsMarshal.AsSpan(_numbers));
    }

    /// <summary>Every edge that exists, ordered by source and then target.</summary>
    public IEnumerable<(string Source, string Target, double Probability)> ListEdges()
    {
        int[] sources = [.. Enumerable.Range(0, VertexLimit).Where(vertex => _vertices[vertex].OutDegree > 0)];
        Array.Sort(sources, _vertices.CompareIds);
        foreach (int source in sources)
        {
            string id = Id(source);
            int[] targets = TargetsOf(source);
            Array.Sort(targets, _vertices.CompareIds);
            foreach (int target in targets)
                yield return (id, Id(target), Probability(_pending.Find(source, target), source, target));
        }
    }

    /// <summary>Makes sure that an edge exists, and returns its number. The caller gives it a support.</summary>
    public int AddEdge(int source, int target)
    {
        _pending.StageIfFull();
        int number = _pending.Open(source, target);
        if (Exists(number))
            return number;
        CheckRoomFor(1);
        if (number == EdgeTable.Absent)
            number = _pending.Add(source, target);
        SetExists(number, true);
        return number;
    }

    /// <summary>
    /// Gives a target all its in-edges, from rising sources, in a graph that began without edges. They are plain, and their
    /// frequencies are not counted.
    /// </summary>
    public void AddPlainEdges(int target, ReadOnlySpan<int> sources)
    {
        if (sources.IsEmpty)
            return;
        CheckRoomFor(sources.Length);
        _pending.StageIfFull();
        _pending.AddPlain(target, sources);
        _vertices[target].InDegree += sources.Length;
        foreach (int source in sources)
            _vertices[source].OutDegree++;
        EdgeCount += sources.Length;
    }

    public void RemoveEdge(int edge)
    {
        SetExists(edge, false);
        _edges.SetOwnProbability(edge, null);
        MarkVertex(_edges[edge].Source);
        MarkVertex(_edges[edge].Target);
    }

    /// <summary>Has the next commit work an edge's probability out again, if there is such an edge.</summary>
    public void Reconsider(int source, int target)
    {
        if (OpenEdge(source, target) is var edge and >= 0)
            MarkEdge(edge);
    }

    private bool Exists(int number) => number == EdgeTable.Plain || (number != EdgeTable.Absent && _edges[number].Exists);

    private void CheckRoomFor(int edges)
    {
        if (edges > Limits.MostItems - EdgeCount)
            throw Limits.ReachedInOnePiece("edges");
    }

    private void SetExists(int number, bool exists)
    {
        ref Edge edge = ref _edges[number];
        int step = exists ? 1 : -1;
        edge.Exists = exists;
        _vertices[edge.Source].OutDegree += step;
        _vertices[edge.Target].InDegree += step;
        EdgeCount += step;
        NoteDegrees(edge.Source);
        NoteDegrees(edge.Target);
        MarkEdge(number);
    }
}
