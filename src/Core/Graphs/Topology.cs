using System.Runtime.CompilerServices;
using Influence.Core.Coins;
using Influence.Core.Memory;
using Influence.Core.Sharding;

namespace Influence.Core.Graphs;

/// <summary>What the committed graph knows of one vertex.</summary>
internal readonly struct Vertex(ulong hash, long idHandle, bool committed)
{
    private readonly long _signedHandle = committed ? idHandle : -idHandle;

    public ulong Hash { get; } = hash;

    /// <summary>False for a number that no vertex has just now.</summary>
    public bool Committed => _signedHandle > 0;

    public long IdHandle => Math.Abs(_signedHandle);
}

/// <summary>
/// Vertices, edges and thresholds as of the last commit. Only <see cref="GraphDraft.Commit"/> changes what it answers, so between
/// two commits any threads may read it while another goes on changing the draft. An edge is its source and key in its target's
/// list, and its target in its source's. In-lists get lanes for edge numbers and thresholds only if the graph needs them.
/// </summary>
/// <param name="vertexNumbers">Shared with the draft, so it also numbers what is not committed.</param>
/// <param name="labels">Shared likewise.</param>
internal sealed partial class Topology(VertexTable vertexNumbers, IdStore labels)
{
    private const int KeyLane = 1;
    private const int NumberLane = 2;

    private readonly SortedLists _inEdges = new(lanes: 2);
    private readonly SortedLists _outEdges = new(lanes: 1);

    // A vertex's own cost plus one, so that an untouched entry means "none".
    private readonly Paged<long> _costs = new();
    private Vertex[] _vertices = [];
    private bool _hasNumbers;

    // That of every edge, if there is one. Even thresholds otherwise go by the in-degree.
    private uint? _uniform;

    /// <summary>At the home of a sharded graph it has the vertices and their degrees, and this stands in for the edges.</summary>
    public RemoteEdges? Remote { get; set; }

    public int VertexCount { get; private set; }

    public int EdgeCount { get; private set; }

    /// <summary>Every vertex number is below this.</summary>
    public int VertexLimit { get; private set; }

    /// <summary>Lets whoever follows the deltas notice that it missed one.</summary>
    public long Commits { get; private set; }

    /// <summary>Whether the in-edges of each vertex are known to share one threshold.</summary>
    public bool HasEvenThresholds { get; private set; } = true;

    /// <summary>No vertex has an own cost below this.</summary>
    public long CostFloor { get; private set; } = long.MaxValue;

    private int ThresholdLane => _inEdges.Lanes - 1;

    public ref readonly Vertex Vertex(int vertex) => ref _vertices[vertex];

    /// <summary>
    /// A new string each time. That of a removed vertex stays readable until the next commit, for those who hear of it.
    /// </summary>
    public string Id(int vertex) => vertexNumbers.Ids.Text(_vertices[vertex].IdHandle);

    /// <inheritdoc cref="IdStore.Read"/>
    public ReadOnlySpan<char> ReadId(int vertex, ref char[] buffer) =>
        vertexNumbers.Ids.Read(_vertices[vertex].IdHandle, ref buffer);

    /// <summary>The order that breaks every tie: that of <see cref="string.CompareOrdinal(string, string)"/>.</summary>
    public int CompareIds(int first, int second) =>
        vertexNumbers.Ids.Compare(_vertices[first].IdHandle, _vertices[second].IdHandle);

    /// <summary>A vertex's number, or -1 if there is none.</summary>
    public int FindVertex(string id)
    {
        int vertex = vertexNumbers.FindFromAnyThread(id);
        return vertex >= 0 && vertex < VertexLimit && _vertices[vertex].Committed ? vertex : -1;
    }

    /// <summary>The numbers of those of these ids that exist.</summary>
    public List<int> FindVertices(IEnumerable<string> ids) => [.. ids.Select(FindVertex).Where(vertex => vertex >= 0)];

    public bool HasEdge(int source, int target) => OutDegree(source) < InDegree(target)
        ? _outEdges.IndexOf(source, target) >= 0
        : _inEdges.IndexOf(target, source) >= 0;

    public IEnumerable<int> Vertices() => Enumerable.Range(0, VertexLimit).Where(vertex => _vertices[vertex].Committed);

    public int InDegree(int vertex) => Remote is null ? _inEdges.Count(vertex) : vertexNumbers[vertex].InDegree;

    public int OutDegree(int vertex) => Remote is null ? _outEdges.Count(vertex) : vertexNumbers[vertex].OutDegree;

    /// <summary>In rising order of their sources' numbers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public EdgeRun InEdges(int vertex)
    {
        ref int ends = ref _inEdges.First(vertex, out int stride, out int count);
        ref uint lanes = ref Unsafe.As<int, uint>(ref ends);
        bool even = HasEvenThresholds;
        return new EdgeRun(
            ref ends,
            ref Unsafe.Add(ref lanes, KeyLane * stride),
            ref even ? ref Unsafe.NullRef<uint>() : ref Unsafe.Add(ref lanes, ThresholdLane * stride),
            even ? EvenThreshold(count) : 0,
            count);
    }

    /// <summary>A copy, which can also be had where the edges lie in shards.</summary>
    public FarEnd[] ListInEdges(int vertex) => Remote?.Shards.EdgesAt(vertex, forward: false) ?? InEdges(vertex).ToArray();

    public void PrefetchInEdges(int vertex) => _inEdges.PrefetchStart(vertex);

    /// <summary>The far ends of a vertex's out-edges, in rising order.</summary>
    public ReadOnlySpan<int> Targets(int source) => Remote is null ? _outEdges.Lane(source) : Remote.Targets(source);

    /// <summary>It is 0 if there is no such edge.</summary>
    public uint Threshold(int source, int target)
    {
        if (HasEvenThresholds)
            return HasEdge(source, target) ? EvenThreshold(InDegree(target)) : 0;
        return _inEdges.IndexOf(target, source) is var index and >= 0 ? InEdges(target).OwnThreshold(index) : 0;
    }

    /// <summary>The same for an edge that is known to exist, which spares even thresholds the search.</summary>
    public uint ThresholdOfEdge(int source, int target) =>
        Remote?.ThresholdOfEdge(source, target)
        ?? (HasEvenThresholds ? EvenThreshold(InDegree(target)) : Threshold(source, target));

    public uint Key(int source, int target) => Hashes.EdgeKey(_vertices[source].Hash, _vertices[target].Hash);

    public long? OwnCost(int vertex) => _costs.ValueAt(vertex) is var stored and not 0 ? stored - 1 : null;

    /// <summary>Under even thresholds, that of the in-edges of a vertex which has so many.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint EvenThreshold(int inDegree) => _uniform ?? Coin.Threshold(1.0 / Math.Max(1, inDegree));
}
