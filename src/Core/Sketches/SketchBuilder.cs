using Influence.Core.Graphs;
using Influence.Core.Memory;

namespace Influence.Core.Sketches;

/// <summary>Builds an index on all cores: first the sketches, then each vertex's list of them by a counting sort.</summary>
internal static class SketchBuilder
{
    private const int SketchesPerChunk = 256;

    /// <summary>A few hundred sketches may each be huge, so they too are shared out.</summary>
    private const int FewestChunks = 64;
    private const int MembersPerStripe = 1 << 14;

    /// <summary>Beside the build of such a graph's index, collecting the one before takes no time to speak of.</summary>
    private const int EdgesOfLargeGraph = 1 << 21;

    /// <summary>Returns null if the index would cost more than the budget.</summary>
    /// <param name="adjusting">The current index at another rate. Its sketches are kept, so only new ones are grown.</param>
    public static SketchIndex? TryBuild(
        Topology graph, SketchCoins coins, SamplingRate rate, long budget, EngineOptions options, SketchIndex? adjusting = null)
    {
        Heap.MakeRoom(above: graph.EdgeCount >= EdgesOfLargeGraph ? Heap.ModestBytes : Heap.LargeBytes);
        var index = new SketchIndex(graph, coins, rate, options);
        index.Roots.AddAll();
        if (index.Cost > budget)
            return null;
        if (GrowSketches(index, budget, adjusting) is not { } members)
            return null;
        ListMemberships(index, members);
        return index;
    }

    /// <summary>Returns how many members there are beside the roots, or null on passing the budget.</summary>
    private static long? GrowSketches(SketchIndex index, long budget, SketchIndex? adjusting)
    {
        RootTable roots = index.Roots;
        index.Store.EnsureSketches(roots.SketchLimit);
        using IDisposable? expected = index.Graph.Remote?.Expect(
            index.Graph.Vertices()
                .Where(vertex => roots.RootedAt(vertex).Count > 0)
                .SelectMany(vertex => roots.VisitsOf(vertex).Skip(adjusting?.Roots.RootedAt(vertex).Count ?? 0)));
        int rowsPerChunk = Math.Max(1, Math.Min(SketchesPerChunk / roots.Stride, roots.RowLimit / FewestChunks));
        int rowsTaken = 0;
        long cost = index.Cost;
        var growers = new RowGrower[Math.Clamp(roots.SketchLimit / FewestChunks, 1, index.Options.Threads)];
        index.Options.InParallel(growers.Length, thread =>
        {
            RowGrower grower = growers[thread] = new RowGrower(index, adjusting);
            while (Volatile.Read(ref cost) <= budget)
            {
                index.Options.Cancellation.ThrowIfCancellationRequested();
                int end = Interlocked.Add(ref rowsTaken, rowsPerChunk);
                if (end - rowsPerChunk >= roots.RowLimit)
                    return;
                long before = grower.Cost;
                for (int row = end - rowsPerChunk; row < Math.Min(end, roots.RowLimit); row++)
                    grower.Grow(row);
                Interlocked.Add(ref cost, grower.Cost - before);
            }
        });
        if (cost > budget)
            return null;
        index.Guarded.Witnesses.EnsureCapacity(growers.Sum(grower => grower.Guarded.Count));
        foreach (RowGrower grower in growers)
            grower.Guarded.ForEach(found => index.Guarded.Add(found.Sketch, found.Witness));
        return growers.Sum(grower => grower.Members);
    }

    private static void ListMemberships(SketchIndex index, long members)
    {
        // Each stripe of sketches needs a counter per vertex, so there are never more counters than members.
        int vertices = index.Graph.VertexLimit;
        int stripes = (int)Math.Clamp(members / Math.Max(MembersPerStripe, vertices), 1, index.Options.Threads);
        int[][] cursors = new int[stripes][];
        index.Options.InParallel(stripes, stripe => cursors[stripe] = CountStripe(index, Stripe(index, stripe, stripes)));

        index.Memberships.BeginBatch(vertices);
        for (int vertex = 0; vertex < vertices; vertex++)
        {
            int total = 0;
            foreach (int[] cursor in cursors)
                (cursor[vertex], total) = (total, total + cursor[vertex]);
            index.Memberships.Reserve(vertex, total);
        }

        index.Options.InParallel(stripes, stripe => FillStripe(index, Stripe(index, stripe, stripes), cursors[stripe]));
    }

    private static SketchRange Stripe(SketchIndex index, int stripe, int stripes)
    {
        long limit = index.Roots.SketchLimit;
        int first = (int)(limit * stripe / stripes);
        return new SketchRange(first, (int)(limit * (stripe + 1) / stripes) - first);
    }

    private static int[] CountStripe(SketchIndex index, SketchRange stripe)
    {
        int[] counts = HugePages.Under(new int[index.Graph.VertexLimit]), buffer = new int[1];
        for (int sketch = stripe.First; sketch < stripe.End; sketch++)
        {
            foreach (int member in index.Store.Members(sketch, ref buffer))
                counts[member]++;
        }

        return counts;
    }

    private static void FillStripe(SketchIndex index, SketchRange stripe, int[] cursors)
    {
        int[] buffer = new int[1];
        for (int sketch = stripe.First; sketch < stripe.End; sketch++)
        {
            foreach (int member in index.Store.Members(sketch, ref buffer))
                index.Memberships.Of(member)[cursors[member]++] = sketch;
        }
    }
}
