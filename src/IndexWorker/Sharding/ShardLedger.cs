using Influence.IndexWorker.Checkpoints;

namespace Influence.IndexWorker.Sharding;

/// <summary>All that a shard needs, beside the log, to come back to the state that its home has left it in.</summary>
/// <param name="rescues">The graph's, as they are decided.</param>
internal sealed class ShardLedger(List<Rescue> rescues)
{
    private readonly List<long> _takenElsewhere = [];

    /// <summary>The newest that the home has loaded or saved.</summary>
    public Checkpoint? Checkpoint { get; private set; }

    /// <summary>The offset of the graph's first record after the checkpoint, once there is one.</summary>
    public long? FirstOffset { get; set; }

    public void StartFrom(Checkpoint checkpoint)
    {
        Checkpoint = checkpoint;
        FirstOffset = null;
        _takenElsewhere.Clear();
    }

    /// <summary>Offsets come in rising order.</summary>
    public void NoteTakenElsewhere(long offset) => _takenElsewhere.Add(offset);

    public Assignment Assign(long from, long to)
    {
        int first = _takenElsewhere.BinarySearch(from);
        return new Assignment(from, to, rescues, [.. _takenElsewhere.Skip(first < 0 ? ~first : first)]);
    }
}
