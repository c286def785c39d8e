using Influence.IndexWorker.Checkpoints;
using Influence.IndexWorker.Running;

namespace Influence.IndexWorker.Standbys;

/// <summary>What a standby knows of one graph that another worker owns. It outlasts the graph's tasks.</summary>
internal sealed class FollowedGraph(string name)
{
    /// <summary>Between a plain edge and one with a ref and long ids.</summary>
    private const int BytesPerEdge = 64;

    private const int BytesPerSavedByte = 8;

    public string Name => name;

    /// <summary>Null unless it is kept in memory. Any thread may look.</summary>
    public GraphTask? Kept { get => Volatile.Read(ref field); set => Volatile.Write(ref field, value); }

    /// <summary>Ends when the kept graph has been loaded and has its indexes.</summary>
    public Task? Warming { get; set; }

    /// <summary>Whether records have gone by that its present task has not kept.</summary>
    public bool IsPassedOver { get; set; }

    /// <summary>Why it is left out of memory, or null.</summary>
    public string? LeftOutBecause { get; set; }

    public DateTime NotBefore { get; set; }

    /// <summary>The room on the heap that it needs before it is let in.</summary>
    public long NeededBytes { get; set; }

    /// <summary>The same among the indexes.</summary>
    public long NeededIndexBytes { get; set; }

    /// <summary>Any thread may ask for it to leave memory, and its partition's thread sees to that.</summary>
    public bool MustGo { get => Volatile.Read(ref field); set => Volatile.Write(ref field, value); }

    /// <summary>A guess, since only indexes count their bytes.</summary>
    public long HeldBytes => Kept switch
    {
        null => 0,
        { View.Edges: 0 } => NeededBytes,
        var kept => kept.IndexBytes + (kept.View.Edges * BytesPerEdge),
    };

    /// <summary>A guess at what a checkpoint takes in memory.</summary>
    public static long BytesOf(Checkpoint? checkpoint, int chunkBytes) => checkpoint?.Manifest is { } manifest
        ? BytesPerSavedByte * (((long)manifest.chunks * chunkBytes) + (manifest.state?.Length ?? 0))
        : 0;
}
