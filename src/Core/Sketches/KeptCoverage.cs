using System.Runtime.InteropServices;
using Influence.Core.Memory;

namespace Influence.Core.Sketches;

/// <summary>Told how an update has moved a <see cref="KeptCoverage"/>. A rank is a place in its list of seeds.</summary>
internal interface ICoverageFollower
{
    /// <summary>A vertex has joined (1) or left (-1) a sketch, which was first covered at this rank before the update.</summary>
    void MembershipChanged(int vertex, int step, int rank);

    /// <summary>Comes after all changes of membership.</summary>
    void RankChanged(int root, ReadOnlySpan<int> members, int before, int after);
}

/// <summary>
/// Which seed of a list first covers each sketch. Evaluations ask about the same list again and again, so it follows the index's
/// updates in place of counting afresh. Guarded and hidden sketches are left out, as in <see cref="Coverage"/>.
/// </summary>
internal sealed class KeptCoverage
{
    /// <summary>The rank of a sketch that no seed covers.</summary>
    private const int Uncovered = ushort.MaxValue;

    /// <summary>Later seeds share this rank, so a longer list is counted afresh each time.</summary>
    public const int LastRank = Uncovered - 1;

    private readonly List<int> _seeds = [];
    private readonly List<int> _gains = [];
    private readonly Dictionary<int, int> _rankOfSeed = [];
    private readonly List<int> _unsettled = [];
    private SketchSet _isSeed = new();

    // Ranks are complemented, so that zero means uncovered.
    private ushort[] _ranks = [];
    private int[] _coveredInRow = [];
    private int[] _buffer = new int[1];
    private long _orderedPairsInRows;
    private (long View, long Updates) _seen;

    public IReadOnlyList<int> Seeds => _seeds;

    /// <summary>How many sketches each seed covers that none before it does.</summary>
    public IReadOnlyList<int> Gains => _gains;

    public int Count { get; private set; }

    public long Bytes => Arrays.Bytes(_ranks) + Arrays.Bytes(_coveredInRow) + _isSeed.Bytes;

    /// <summary>
    /// The variance of <see cref="Count"/>, at a whole rate or one below 1. Roots are strata: one that is always reached
    /// adds nothing to it. That shows only where a root has two sketches or more, so below that, and
    /// under values or with sentinels, this errs on the high side.
    /// </summary>
    public double Variance(SketchView view)
    {
        int stride = view.Rate.Ceiling;
        if (stride < 2 || !view.Graph.Values.AllOne || view.HasSentinels)
            return Count;
        return Math.Max(0, Count - ((double)_orderedPairsInRows / (stride - 1)));
    }

    /// <summary>Covers just this list, and keeps the opening that it shares with the last one.</summary>
    public void Cover(SketchView view, IReadOnlyList<int> seeds)
    {
        CatchUp(view, follower: null);
        int shared = 0;
        while (shared < Math.Min(seeds.Count, _seeds.Count) && seeds[shared] == _seeds[shared])
            shared++;
        Truncate(view, shared);
        foreach (int seed in seeds.Skip(shared))
            Add(view, seed);
    }

    /// <summary>Follows the last update, and returns true. If it cannot, it starts again from no seeds.</summary>
    public bool CatchUp(SketchView view, ICoverageFollower? follower)
    {
        IndexJournal journal = view.Index.Journal;
        (long View, long Updates) seen = _seeds.Count > LastRank ? default : _seen;
        _seen = (view.Serial, journal.Updates);
        if (seen == _seen)
            return true;
        bool follows = seen == (view.Serial, journal.Updates - 1) && CanFollow(view);
        if (!follows)
            Clear();
        Arrays.Ensure(ref _ranks, view.Index.Roots.SketchLimit);
        Arrays.Ensure(ref _coveredInRow, view.Index.Roots.Stride > 1 ? view.Index.Roots.RowLimit : 0);
        _isSeed.Ensure(view.Graph.VertexLimit);
        if (follows && _seeds.Count > 0)
            Follow(view, follower);
        return follows;
    }

    /// <summary>How many sketches hold a vertex, and none of the seeds below a rank.</summary>
    public int GainAt(SketchView view, int vertex, int rank)
    {
        SketchRange rooted = view.RootedAt(vertex);
        ushort[] ranks = _ranks;
        int lowest = (ushort)~rank;
        int gain = 0;
        foreach (ushort stored in ranks.AsSpan(rooted.First, rooted.Count))
            gain += stored <= lowest ? 1 : 0;
        ReadOnlySpan<int> others = view.Index.Memberships.Of(vertex);
        foreach (int sketch in others)
            gain += ranks[sketch] <= lowest ? 1 : 0;
        return gain - (view.Hidden?.CountAmong(others) ?? 0);
    }

    public void Add(SketchView view, int seed)
    {
        int rank = _seeds.Count;
        _seeds.Add(seed);
        _gains.Add(0);
        _isSeed.Add(seed);
        _rankOfSeed.TryAdd(seed, rank);
        int before = Count;
        Claim(view, seed, Math.Min(rank, LastRank));
        if (rank <= LastRank)
            return;
        _gains[rank] = Count - before;
        _gains[LastRank] -= Count - before;
    }

    /// <summary>Moves a seed up to a rank, or inserts it there. The seeds after its old place keep their sketches.</summary>
    public void Promote(SketchView view, int seed, int rank)
    {
        if (!_rankOfSeed.ContainsKey(seed))
            Add(view, seed);
        int from = _rankOfSeed[seed];
        if (from == rank)
            return;
        Rerank(view, seed, from, Uncovered);
        for (int place = from; place > rank; place--)
        {
            Rerank(view, _seeds[place - 1], place - 1, place);
            Place(_seeds[place - 1], place);
        }

        Claim(view, seed, rank);
        Place(seed, rank);
    }

    /// <summary>Keeps only the first seeds.</summary>
    public void Truncate(SketchView view, int count)
    {
        for (int rank = _seeds.Count - 1; rank >= count; rank--)
        {
            int seed = _seeds[rank];
            Rerank(view, seed, from: rank, to: Uncovered);
            if (_rankOfSeed[seed] == rank && _rankOfSeed.Remove(seed))
                _isSeed.Remove(seed);
            _seeds.RemoveAt(rank);
            _gains.RemoveAt(rank);
        }
    }

    public void Release()
    {
        _seen = default;
        _ranks = [];
        _coveredInRow = [];
        _isSeed = new SketchSet();
        Clear();
    }

    /// <summary>
    /// The journal tells nothing of what becomes guarded, or of what was hidden under a number that is used again.
    /// </summary>
    private bool CanFollow(SketchView view)
    {
        List<int> dropped = view.Index.Journal.DroppedRoots;
        return !view.HasSentinels && (view.Hidden is null ? !dropped.Exists(_rankOfSeed.ContainsKey) : dropped.Count == 0);
    }

    private int RankOf(int sketch) => (ushort)~_ranks[sketch];

    private void Clear()
    {
        Array.Clear(_ranks);
        Array.Clear(_coveredInRow);
        _isSeed.Clear();
        _seeds.Clear();
        _gains.Clear();
        _rankOfSeed.Clear();
        Count = 0;
        _orderedPairsInRows = 0;
    }

    private void Follow(SketchView view, ICoverageFollower? follower)
    {
        _unsettled.Clear();
        foreach ((int vertex, int sketch, int step) in CollectionsMarshal.AsSpan(view.Index.Journal.Changes))
        {
            if (!view.Shows(sketch))
                continue;
            follower?.MembershipChanged(vertex, step, RankOf(sketch));
            if (_isSeed.Contains(vertex) && _rankOfSeed[vertex] <= RankOf(sketch))
                _unsettled.Add(sketch);
        }

        foreach (int sketch in _unsettled)
            Settle(view.Index, sketch, follower);
    }

    private void Settle(SketchIndex index, int sketch, ICoverageFollower? follower)
    {
        RootTable roots = index.Roots;
        if (sketch >= roots.InRow(roots.RowOf(sketch)).End)
        {
            SetRank(roots, sketch, Uncovered);
            return;
        }

        int root = roots.RootOf(sketch);
        ReadOnlySpan<int> members = index.Store.Members(sketch, ref _buffer);
        int rank = _rankOfSeed.GetValueOrDefault(root, Uncovered);
        foreach (int member in members)
        {
            if (_isSeed.Contains(member))
                rank = Math.Min(rank, _rankOfSeed[member]);
        }

        if (rank != RankOf(sketch))
            follower?.RankChanged(root, members, RankOf(sketch), rank);
        SetRank(roots, sketch, rank);
    }

    private void Place(int seed, int rank)
    {
        _seeds[rank] = seed;
        _rankOfSeed[seed] = rank;
    }

    /// <summary>Gives a rank to all of a seed's sketches that have a later one.</summary>
    private void Claim(SketchView view, int seed, int rank) => Rerank(view, seed, lowest: rank + 1, highest: Uncovered, to: rank);

    private void Rerank(SketchView view, int seed, int from, int to) => Rerank(view, seed, lowest: from, highest: from, to);

    private void Rerank(SketchView view, int seed, int lowest, int highest, int to)
    {
        RootTable roots = view.Index.Roots;
        SketchRange rooted = view.RootedAt(seed);
        uint span = (uint)(highest - lowest);
        for (int sketch = rooted.First; sketch < rooted.End; sketch++)
        {
            if ((uint)(RankOf(sketch) - lowest) <= span && !view.Index.Guarded.Contains(sketch))
                SetRank(roots, sketch, to);
        }

        foreach (int sketch in view.Index.Memberships.Of(seed))
        {
            if ((uint)(RankOf(sketch) - lowest) <= span && view.Shows(sketch))
                SetRank(roots, sketch, to);
        }
    }

    private void SetRank(RootTable roots, int sketch, int rank)
    {
        int before = RankOf(sketch);
        Span<int> gains = CollectionsMarshal.AsSpan(_gains);
        _ranks[sketch] = (ushort)~rank;
        if (before != Uncovered)
            gains[before]--;
        if (rank != Uncovered)
            gains[rank]++;
        int step = (before == Uncovered ? 1 : 0) - (rank == Uncovered ? 1 : 0);
        Count += step;
        if (step == 0 || roots.Stride == 1)
            return;
        ref int covered = ref _coveredInRow[roots.RowOf(sketch)];
        _orderedPairsInRows += step > 0 ? 2L * covered : -2L * (covered - 1);
        covered += step;
    }
}
