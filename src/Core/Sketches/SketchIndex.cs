using System.Runtime.InteropServices;
using Influence.Core.Coins;
using Influence.Core.Giants;
using Influence.Core.Graphs;
using Influence.Core.Memory;

namespace Influence.Core.Sketches;

/// <summary>The random worlds that an index samples.</summary>
internal readonly record struct SketchCoins(ulong Family, bool LinearThreshold = false)
{
    /// <summary>The sketches that hold one of these are not grown.</summary>
    public int[] Sentinels { get; init; } = [];
}

/// <summary>
/// Ohsaka's index at one sampling rate, with roots sampled per vertex as Peng does. A sketch is the set of vertices that
/// reach its root in one random world, so the sketches that a seed set touches, over the rate, estimate its spread
/// without bias. The members are a pure function of the graph, the coins and the rate.
/// </summary>
internal sealed class SketchIndex
{
    private readonly List<SketchView> _views = [];
    private long[]? _weights;
    private long _weight;
    private SketchUpdater? _updater;
    private IPathSearch? _search;

    public SketchIndex(Topology graph, SketchCoins coins, SamplingRate rate, EngineOptions options)
    {
        Graph = graph;
        Options = options;
        Roots = new RootTable(graph, coins.Family, rate);
        OfPaths = coins.LinearThreshold;
        Store = new SketchStore(HasTrees ? options.TreeSize : int.MaxValue);
        Guarded = new GuardedSketches(coins.Sentinels);
    }

    public Topology Graph { get; }

    public EngineOptions Options { get; }

    /// <summary>Under the linear threshold model a sketch is a path, and its members are stored in order from the root.</summary>
    public bool OfPaths { get; }

    /// <summary>Mending a tree takes one edge after another, so where those lie in shards a sketch is grown again.</summary>
    public bool HasTrees => Options.KeepTrees && !OfPaths && Graph.Remote is null;

    public RootTable Roots { get; }

    public SketchStore Store { get; }

    public Memberships Memberships { get; } = new();

    public IndexJournal Journal { get; } = new();

    public GuardedSketches Guarded { get; }

    public bool HasSentinels => Guarded.Sentinels.Length > 0;

    /// <summary>The index at its own rate.</summary>
    public SketchView Whole => At(Rate);

    public IReadOnlyList<SketchView> Views => _views;

    public IPathSearch Search => _search ??= IPathSearch.On(Graph, Kernel);

    public CoinKernel Kernel => new(Options.VectorWidth);

    public SamplingRate Rate => Roots.Rate;

    /// <summary>The members of all sketches, roots included.</summary>
    public long MemberCount => Roots.SketchCount + Memberships.Count;

    /// <summary>The paper's measure of an index: one plus the in-degree, summed over all members.</summary>
    /// <remarks>It is kept current only once it has been asked for.</remarks>
    public long Weight
    {
        get
        {
            for (int vertex = 0, end = _weights is null ? Graph.VertexLimit : 0; vertex < end; vertex++)
                Reweigh(vertex);
            return _weight;
        }
    }

    /// <summary>What the memory setting caps.</summary>
    public long Cost => CostOf(Roots.SketchCount, Memberships.Count, Guarded.Count);

    /// <summary>The memory really held, which depends on history and so decides nothing.</summary>
    public long Bytes =>
        Roots.Bytes + Journal.Bytes + Store.Bytes + Memberships.Bytes + Guarded.Bytes + Arrays.Bytes(_weights ?? [])
        + (_updater?.Bytes ?? 0) + (_search?.Bytes ?? 0) + _views.Sum(view => view.Bytes);

    /// <summary>A fixed formula, in bytes, a little above what an index of large sketches holds.</summary>
    public static long CostOf(long sketches, long otherMembers, long guarded) =>
        (8 * sketches) + (20 * otherMembers) + ((1 + Probes.KeptPerGuarded) * Witness.Bytes * guarded);

    /// <param name="rate">No higher than its own.</param>
    public SketchView At(SamplingRate rate)
    {
        if (_views.Find(view => view.Rate == rate) is { } known)
            return known;
        _views.Add(new SketchView(this, rate));
        return _views[^1];
    }

    public void DropViews(Predicate<SketchView> unused) => _views.RemoveAll(unused);

    /// <summary>How many whole sketches hold a vertex, and how many guarded ones it roots.</summary>
    public int CountOf(int vertex) => Roots.RootedAt(vertex).Count + Memberships.CountOf(vertex);

    /// <summary>
    /// Follows a batch. Returns false, leaving the index unusable, if a rebuild would be quicker or the budget is passed.
    /// </summary>
    /// <param name="changes">Gets the changes of membership in place of <see cref="Journal"/>, which then is of no use.</param>
    public bool TryUpdate(GraphDelta delta, long budget, List<MembershipChange>? changes = null)
    {
        Memberships.Journal = changes ?? Journal.Changes;
        _updater ??= new SketchUpdater(this);
        Journal.Begin(delta.RemovedVertices.Concat(delta.RevaluedVertices));
        if (delta.Wholesale || !_updater.TryApply(delta, budget))
            return false;
        Journal.End();
        foreach (SketchView view in _views)
            view.Follow(CollectionsMarshal.AsSpan(Memberships.Touched));
        if (_weights is null)
            return true;
        Memberships.Touched.ForEach(Reweigh);
        delta.Targets.ForEach(target => Reweigh(target.Vertex));
        return true;
    }

    private void Reweigh(int vertex)
    {
        _weights ??= [];
        Arrays.Ensure(ref _weights, Graph.VertexLimit);
        long weight = CountOf(vertex) * (Graph.InDegree(vertex) + 1L);
        (_weight, _weights[vertex]) = (_weight + weight - _weights[vertex], weight);
    }
}
