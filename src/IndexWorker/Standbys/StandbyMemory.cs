using Influence.Core.Memory;

namespace Influence.IndexWorker.Standbys;

/// <summary>Lets followed graphs into the memory that a worker's own leave free, and names those that must leave it.</summary>
internal sealed class StandbyMemory(WorkerOptions options)
{
    /// <summary>A graph that only just fits would soon have to go again.</summary>
    private const double ShareToFill = 0.9;

    private readonly Lock _gate = new();

    // For the graphs that have been let in, and are not on the heap yet.
    private long _promisedBytes;
    private long _indexBytes;
    private bool _hasEvicted;

    private static long HeapBytes => GC.GetTotalMemory(forceFullCollection: false);

    private long MostHeapBytes => options.Limits.StandbyHeapBytes;

    /// <summary>Any thread may ask.</summary>
    public bool TryAdmit(FollowedGraph graph)
    {
        lock (_gate)
        {
            if (_indexBytes + graph.NeededIndexBytes >= ShareToFill * options.IndexMemoryBytes)
                return false;
            long mostBefore = (long)(ShareToFill * MostHeapBytes) - _promisedBytes - graph.NeededBytes;
            if (mostBefore > 0)
                Heap.MakeRoom(above: mostBefore);
            if (HeapBytes > mostBefore)
                return false;
            _promisedBytes += graph.NeededBytes;
            _indexBytes += graph.NeededIndexBytes;
            return true;
        }
    }

    /// <summary>One thread calls it, often.</summary>
    /// <param name="kept">The followed graphs that are in memory.</param>
    public void Review(IReadOnlyList<FollowedGraph> kept, long ownIndexBytes)
    {
        long indexBytes = ownIndexBytes + kept.Sum(IndexBytesOf);
        lock (_gate)
        {
            _indexBytes = indexBytes;
            _promisedBytes = kept
                .Where(graph => graph.Kept is { IsRestored: false, Halted: null })
                .Sum(graph => graph.NeededBytes);
        }

        if (kept.Any(graph => graph.MustGo))
            return;

        // What has been dropped still counts until it is collected, and would drive out more.
        if (_hasEvicted)
            GC.Collect();
        _hasEvicted = false;
        if (kept.Count == 0)
            return;
        Heap.MakeRoom(above: MostHeapBytes);
        Evict(kept, indexBytes - options.IndexMemoryBytes, IndexBytesOf);
        if (!_hasEvicted)
            Evict(kept, LiveExcess(), graph => Math.Max(1, graph.HeldBytes));
    }

    private static long IndexBytesOf(FollowedGraph graph) => graph.Kept?.IndexBytes ?? 0;

    private long LiveExcess() => Math.Min(HeapBytes, GC.GetGCMemoryInfo(GCKind.FullBlocking).PromotedBytes) - MostHeapBytes;

    /// <summary>The largest go first, so that as many as possible stay.</summary>
    private void Evict(IReadOnlyList<FollowedGraph> kept, long excess, Func<FollowedGraph, long> bytesOf)
    {
        if (excess <= 0)
            return;
        foreach (FollowedGraph graph in kept.OrderByDescending(bytesOf))
        {
            long bytes = bytesOf(graph);
            if (excess <= 0 || bytes == 0)
                return;
            excess -= bytes;
            graph.MustGo = true;
            _hasEvicted = true;
        }
    }
}
