using Influence.Core.Settings;
using Influence.Core.Sharding;
using Influence.IndexWorker.Running;

namespace Influence.IndexWorker.Sharding;

/// <summary>
/// Over how many shards a worker really spreads a graph. Outputs do not depend on it, so it may lead or trail the setting.
/// </summary>
/// <param name="HoldsBefore">Up to this offset it holds whatever the setting is.</param>
internal sealed record Layout(int Shards, long HoldsBefore = 0)
{
    public static int ShardsFor(GraphSettings settings, PartitionContext partition) =>
        partition.Worker.Options.Checkpoints ? Math.Min(settings.Shards, partition.Log.Partitions) : 1;
}

/// <summary>
/// Says when a graph must start again from its checkpoint, on another number of shards. If it can, it has a checkpoint written
/// first, so that nothing is evaluated twice.
/// </summary>
internal sealed class LayoutWatch(PartitionContext partition, Layout layout, GraphSettings settings)
{
    private GraphSettings _settings = settings;
    private bool _shardsCanWork = ShardLimits.Allow(settings);
    private bool _isSaved = true;

    // Whether shards could fold all that has come since the checkpoint.
    private bool _shardsCanFold = ShardLimits.Allow(settings);

    private int Wanted => Layout.ShardsFor(_settings, partition);

    public void NoteRecord(GraphSettings now)
    {
        _isSaved = false;
        if (ReferenceEquals(now, _settings))
            return;
        _settings = now;
        _shardsCanWork = ShardLimits.Allow(now);
        _shardsCanFold &= _shardsCanWork;
    }

    public void NoteSaved()
    {
        _isSaved = true;
        _shardsCanFold = _shardsCanWork;
    }

    public bool WantsCheckpoint(long position) => IsOutdated(position) && !_isSaved;

    /// <summary>The layout to start again with just now, if any.</summary>
    /// <param name="mayWait">Whether a checkpoint can be had soon.</param>
    public Layout? Next(long position, bool mayWait)
    {
        if (layout.Shards > 1 && !_shardsCanWork)
            return new Layout(Shards: 1, position);
        bool isDue = IsOutdated(position) && (_isSaved || partition.Leader is null || (!mayWait && _shardsCanFold));
        return isDue ? new Layout(Wanted, position) : null;
    }

    private bool IsOutdated(long position) => Wanted != layout.Shards && position >= layout.HoldsBefore;
}
