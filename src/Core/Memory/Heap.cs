using System.Runtime;

namespace Influence.Core.Memory;

/// <summary>
/// The collector lets garbage grow with the heap, so beside a graph of gigabytes several dropped indexes would lie about at once.
/// A stricter setting for the whole process would slow small graphs down.
/// </summary>
internal static class Heap
{
    public const long ModestBytes = 1L << 26;
    public const long LargeBytes = 1L << 30;

    private const long FewBytes = 1L << 24;

    /// <summary>Collects if the heap is above a size, and has grown by 4% since it was last collected in full.</summary>
    public static void MakeRoom(long above)
    {
        long held = GC.GetTotalMemory(forceFullCollection: false);
        if (held > above && held > 1.04 * GC.GetGCMemoryInfo(GCKind.FullBlocking).PromotedBytes)
            Collect();
    }

    /// <summary>Collects if what has just been dropped is much of the heap, so that what comes next takes its place.</summary>
    public static void Reclaim(long droppedBytes)
    {
        if (droppedBytes > Math.Max(FewBytes, GC.GetTotalMemory(forceFullCollection: false) / 32))
            Collect();
    }

    /// <summary>
    /// Under a limit, the runtime fails an allocation while up to an eighth of it lies unused between large arrays.
    /// </summary>
    private static void Collect()
    {
        GC.Collect();
        GCMemoryInfo heap = GC.GetGCMemoryInfo(GCKind.FullBlocking);
        bool isTight = heap.HeapSizeBytes > heap.TotalAvailableMemoryBytes / 4 * 3;
        if (!isTight || heap.FragmentedBytes < Math.Max(FewBytes, heap.HeapSizeBytes / 64))
            return;
        GCSettings.LargeObjectHeapCompactionMode = GCLargeObjectHeapCompactionMode.CompactOnce;
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Forced, blocking: true, compacting: true);
    }
}
