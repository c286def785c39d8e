using Influence.Core.Giants;
using Influence.Core.Graphs;
using Influence.Core.Memory;
using Influence.Core.Selection;

namespace Influence.Core.Sketches;

/// <summary>
/// An index as it would be at its own rate or a lower one. A root's sketches at a lower rate are the first of those at a higher,
/// so hiding the rest gives every count that an index built at that rate would.
/// </summary>
internal sealed class SketchView
{
    private static long s_made;

    // These two are kept only below the index's own rate.
    private (int Rooted, int Other)[] _counts = [];
    private (long Sketches, long OtherMembers, int Guarded) _totals;
    private VertexRanking? _ranking;

    public SketchView(SketchIndex index, SamplingRate rate)
    {
        Index = index;
        Rate = rate;
        Coverage = new Coverage(this);
        Probes = new Probes(this);
        if (rate == index.Rate)
            return;
        Hidden = new SketchSet();
        Recount([.. Enumerable.Range(0, Graph.VertexLimit)]);
    }

    /// <summary>Tells it from every other view, for those who must not keep a dropped index alive.</summary>
    public long Serial { get; } = Interlocked.Increment(ref s_made);

    public SketchIndex Index { get; }

    public Topology Graph => Index.Graph;

    public SamplingRate Rate { get; }

    /// <summary>Null at the index's own rate.</summary>
    public SketchSet? Hidden { get; }

    /// <summary>Measures sets on the whole sketches, as <see cref="Probes"/> does on the guarded ones.</summary>
    public Coverage Coverage { get; }

    public Probes Probes { get; }

    public int[] Sentinels => Index.Guarded.Sentinels;

    public bool HasSentinels => Index.HasSentinels;

    public long SketchCount => Hidden is null ? Index.Roots.SketchCount : _totals.Sketches;

    public int GuardedCount => Hidden is null ? Index.Guarded.Count : _totals.Guarded;

    /// <summary>The members of all sketches, roots included.</summary>
    public long MemberCount => Hidden is null ? Index.MemberCount : _totals.Sketches + _totals.OtherMembers;

    public long Cost => SketchIndex.CostOf(SketchCount, MemberCount - SketchCount, GuardedCount);

    public long Bytes => Coverage.Bytes + Probes.Bytes + (_ranking?.Bytes ?? 0) + (Hidden?.Bytes ?? 0) + Arrays.Bytes(_counts);

    /// <summary>Made on first use, since an index that only reports has no need of it.</summary>
    public VertexRanking Ranking => _ranking ??= new VertexRanking(Graph, vertex => CountOf(vertex));

    public bool Shows(int sketch) => Hidden?.Contains(sketch) != true;

    /// <summary>How many whole sketches hold a vertex, and how many guarded ones it roots.</summary>
    public int CountOf(int vertex) => Hidden is null ? Index.CountOf(vertex) : _counts[vertex].Rooted + _counts[vertex].Other;

    public SketchRange RootedAt(int vertex) =>
        Hidden is null ? Index.Roots.RootedAt(vertex) : Index.Roots.RootedAt(vertex) with { Count = _counts[vertex].Rooted };

    /// <summary>How many sketches a set covers. Unless it has the sentinels, that is estimated for the guarded ones.</summary>
    public double Covered(IReadOnlyList<int> seeds) => Coverage.Of(seeds) + Probes.Of(seeds).Count;

    /// <param name="touched">The vertices that have joined or left sketches, as roots or otherwise.</param>
    public void Follow(ReadOnlySpan<int> touched)
    {
        if (Hidden is not null)
            Recount(touched);
        if (_ranking is null)
            return;
        foreach (int vertex in touched)
            _ranking.Set(vertex, CountOf(vertex));
    }

    private void Recount(ReadOnlySpan<int> vertices)
    {
        SketchSet hidden = Hidden!;
        hidden.Ensure(Index.Roots.SketchLimit);
        Arrays.Ensure(ref _counts, Graph.VertexLimit);
        foreach (int vertex in vertices)
            Hide(vertex, hidden);
        foreach (int vertex in vertices)
        {
            ReadOnlySpan<int> others = Index.Memberships.Of(vertex);
            int shown = others.Length - hidden.CountAmong(others);
            _totals.OtherMembers += shown - _counts[vertex].Other;
            _counts[vertex].Other = shown;
        }

        _totals.Guarded = Index.Guarded.Witnesses.Keys.Count(Shows);
    }

    private void Hide(int root, SketchSet hidden)
    {
        SketchRange rooted = Index.Roots.RootedAt(root);
        int shown = rooted.Count == 0 ? 0 : Index.Roots.CountAt(root, Rate);
        for (int sketch = rooted.First; sketch < rooted.End; sketch++)
        {
            if (sketch < rooted.First + shown)
                hidden.Remove(sketch);
            else
                hidden.Add(sketch);
        }

        _totals.Sketches += shown - _counts[root].Rooted;
        _counts[root].Rooted = shown;
    }
}
