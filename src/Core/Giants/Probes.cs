using Influence.Core.Coins;
using Influence.Core.Sketches;

namespace Influence.Core.Giants;

/// <summary>
/// Measures a set that lacks a sentinel, by searching from it to the roots of guarded sketches. Each evaluation asks about much
/// the same accounts, so what was found is kept while it holds and is asked for.
/// </summary>
internal sealed class Probes(SketchView view)
{
    /// <summary>A sample has from this many sketches to about twice as many.</summary>
    public const int Fewest = 256;

    /// <summary>For each guarded sketch it may keep as much as this many witnesses take.</summary>
    public const int KeptPerGuarded = 2;

    /// <summary>A quiet graph may be asked about any number of sets before its next batch.</summary>
    private const int MostSets = 1024;

    private readonly SketchIndex _index = view.Index;
    private readonly Dictionary<int, int[]> _samples = [];
    private Dictionary<int[], Findings> _asked = new(SameVertices.Instance);
    private Dictionary<int[], Findings> _askedBefore = new(SameVertices.Instance);

    public long Bytes { get; private set; }

    public void Follow(Moves moves)
    {
        _samples.Clear();
        (_asked, _askedBefore) = (_askedBefore, _asked);
        _asked.Clear();
        Bytes = 0;
        foreach (Findings known in _askedBefore.Values)
        {
            known.Follow(moves);
            Bytes += known.Bytes;
        }
    }

    public Probed Of(IReadOnlyList<int> seeds, int fewest = Fewest)
    {
        if (view.GuardedCount == 0 || view.Sentinels.All(seeds.Contains))
            return new Probed(view.GuardedCount, view.GuardedCount, view.GuardedCount);
        int[] sample = Sample(fewest);
        return new Probed(sample.Length - Missed([.. seeds.Order()], sample).Length, sample.Length, view.GuardedCount);
    }

    /// <summary>What each opening of a list covers: its first seed, its first two, and so on.</summary>
    public Probed[] OfOpenings(IReadOnlyList<int> seeds, int fewest = Fewest)
    {
        var openings = new Probed[seeds.Count];
        var absent = new HashSet<int>(view.Sentinels);
        int[]? missed = null;
        for (int i = 0; i < seeds.Count && view.GuardedCount > 0; i++)
        {
            absent.Remove(seeds[i]);
            if (absent.Count == 0)
            {
                openings[i] = new Probed(view.GuardedCount, view.GuardedCount, view.GuardedCount);
                continue;
            }

            int[] sample = Sample(fewest);
            missed = Missed([seeds[i]], missed ?? sample);
            openings[i] = new Probed(sample.Length - missed.Length, sample.Length, view.GuardedCount);
        }

        return openings;
    }

    /// <summary>The guarded sketches whose keys hash to enough zeros, so that the sample hardly moves with the graph.</summary>
    private int[] Sample(int fewest)
    {
        int zeros = int.Log2(Math.Max(1, view.GuardedCount / fewest));
        if (_samples.TryGetValue(zeros, out int[]? known))
            return known;
        ulong mask = (1UL << zeros) - 1;
        List<int> sample = [];
        foreach ((int sketch, Witness witness) in _index.Guarded.Witnesses)
        {
            if ((Hashes.Mix(witness.Key) & mask) == 0 && view.Shows(sketch))
                sample.Add(sketch);
        }

        return _samples[zeros] = [.. sample];
    }

    private int[] Missed(int[] seeds, int[] sketches)
    {
        Findings known = KnownOf(seeds);
        using IDisposable? expected = _index.Graph.Remote?.Expect(
            sketches.Select(_index.Roots.VisitOf).Where(root => known.Reaches(root.Vertex, root.Key) is null));
        return Array.FindAll(sketches, sketch => !Connects(seeds, sketch, known));
    }

    private bool Connects(int[] seeds, int sketch, Findings known)
    {
        int root = _index.Roots.RootOf(sketch);
        uint key = _index.Roots.KeyOf(sketch);
        if (known.Reaches(root, key) is { } answer)
            return answer;
        _index.Options.Cancellation.ThrowIfCancellationRequested();
        bool connects = _index.Search.Connects(seeds, root, key);
        if (Bytes >= (long)KeptPerGuarded * Witness.Bytes * view.GuardedCount)
            return connects;
        Bytes -= known.Bytes;
        if (connects)
            known.Add(root, new Witness(key, _index.Search.Path()));
        else
            known.Add(root, _index.Search.Enclosure(key));
        Bytes += known.Bytes;
        return connects;
    }

    private Findings KnownOf(int[] seeds)
    {
        if (_asked.TryGetValue(seeds, out Findings? known))
            return known;
        if (!_askedBefore.Remove(seeds, out known))
            known = new Findings();
        if (_asked.Count < MostSets)
            _asked.Add(seeds, known);
        return known;
    }

    private sealed class SameVertices : IEqualityComparer<int[]>
    {
        public static SameVertices Instance { get; } = new();

        public bool Equals(int[]? x, int[]? y) => x.AsSpan().SequenceEqual(y);

        public int GetHashCode(int[] obj) => obj.Aggregate(0, (hash, vertex) => (31 * hash) + vertex);
    }
}
