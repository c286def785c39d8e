using Influence.EventLog;
using Influence.IndexWorker.Checkpoints;
using Influence.IndexWorker.Notes;
using Influence.Records;

namespace Influence.IndexWorker.Leaders;

/// <summary>
/// Holds a partition's lease, and does all its writing: ticks, outputs, checkpoints, rescues and the state that a successor
/// starts from. It computes nothing. One thread calls it, but any may save a checkpoint.
/// </summary>
internal sealed class Leader
{
    public const string NeedsShardsNote = "@needs-shards";

    private static readonly TimeSpan ProgressInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan HeartbeatInterval = TimeSpan.FromSeconds(8);

    private readonly WorkerContext _worker;
    private readonly IPartitionLease _lease;
    private readonly Outbox _outbox;
    private readonly Publisher _publisher;
    private readonly ResumePoint _resumePoint;
    private readonly Ticker _ticker;
    private readonly RescueWatch _rescues;
    private readonly CancellationToken _abort;
    private PartitionState? _announced;
    private ShardWaits _announcedWaits = ShardWaits.None;
    private DateTime _lookedAt;

    /// <summary>Fences every earlier owner, and reads what they left.</summary>
    /// <param name="abort">Stops its writing.</param>
    public Leader(
        WorkerContext worker, IPartitionLease lease, Outbox outbox, PublishedSequences published, CancellationToken abort)
    {
        _worker = worker;
        _lease = lease;
        _outbox = outbox;
        _publisher = new Publisher(worker.Log, lease, published, abort);
        _publisher.FenceIfInDoubt();
        _abort = abort;
        long checkpointsEnd = worker.Log.Range(Topic.Checkpoints, lease.Partition).End;
        Inherited = PartitionLedger.Read(worker.Log, lease.Partition, abort);
        _rescues = new RescueWatch(worker.Log, lease.Partition, Inherited.Rescues, Inherited.Notes, checkpointsEnd);
        _publisher.Fenced = () => _rescues.CatchUp(abort);
        _lookedAt = worker.Now;
        _resumePoint = new ResumePoint(worker.Log, lease.Partition, Inherited);
        _ticker = new Ticker(worker.Log, worker.Options.TickDelay, abort) { MayTick = MayTick };
    }

    /// <summary>The partition as the last owner left it.</summary>
    public PartitionLedger Inherited { get; }

    /// <inheritdoc cref="Publisher.Fences"/>
    public int Fences => _publisher.Fences;

    /// <summary>
    /// Whether other workers that stop at the log's end are to stay, since a graph here may still need their shards.
    /// </summary>
    public bool NeedsShards { get; set; }

    /// <summary>What the next state is to say of the graphs that wait for a shard.</summary>
    public ShardWaits ShardWaits { get; set; } = ShardWaits.None;

    public Rescues Rescues => _rescues.Known;

    public GraphNotes Notes => _rescues.Notes;

    /// <summary>Learns of new requests, once a second.</summary>
    public void LookForRescues()
    {
        if (_worker.Now - _lookedAt >= ProgressInterval)
            LookNow();
    }

    public void LookNow()
    {
        _rescues.CatchUp(_abort);
        _lookedAt = _worker.Now;
    }

    /// <summary>Writes a rescue, be it a request of the worker's own or a decision.</summary>
    /// <param name="sinceFence">For a decision, <see cref="Fences"/> before its first unpublished record was looked for.</param>
    public void Publish(Rescue rescue, int? sinceFence = null) =>
        _publisher.Publish(rescue.Entry(_lease.Partition), noteWritten: () => _rescues.Add(rescue), sinceFence);

    /// <param name="sinceFence"><see cref="Fences"/> before the graph's last outputs were read.</param>
    public void Publish(Deletion deletion, int sinceFence) =>
        _publisher.Publish(deletion.Entry(_worker.Log), noteWritten: () => _rescues.Add(deletion), sinceFence);

    /// <inheritdoc cref="Publisher.Publish(LogEntry[])"/>
    public void Publish(LogEntry[] entries) => _publisher.Publish(entries);

    /// <summary>Leaves a graph's times out of the states to come.</summary>
    public void Forget(string graph) => _resumePoint.Forget(graph);

    /// <summary>The state is written every second while it changes, and often enough to show that the owner lives.</summary>
    public bool IsStateDue(long folded)
    {
        if (_announced is null)
            return true;
        bool isSame = folded == _announced.foldedOffset
            && ShardWaits.OthersFolded == _announcedWaits.OthersFolded
            && ShardWaits.Graphs.SequenceEqual(_announcedWaits.Graphs);
        return _worker.Now - _announced.time >= (isSame ? HeartbeatInterval : ProgressInterval);
    }

    public void Flush() => _publisher.Flush(_outbox, Inherited);

    /// <summary>Flushes, and then says how far the partition has got.</summary>
    /// <param name="leaving">Whether this is the owner's last word.</param>
    public void Announce(IEnumerable<ILedGraph> graphs, ReadProgress reader, bool leaving = false)
    {
        PartitionState state = _resumePoint.Describe(graphs, reader, _publisher.InheritedUpTo, _worker.Now);
        if (!leaving)
        {
            if (NeedsShards)
                state.outputOffsets[NeedsShardsNote] = 1;
            ShardWaits.WriteTo(state.outputOffsets);
            _worker.Options.ShardEndpoint?.WriteTo(state.outputOffsets);
            state = state with
            {
                owner = $"{Environment.MachineName}:{Environment.ProcessId}",
                address = _worker.Options.Address,
            };
        }
        Flush();
        _publisher.Publish(state);
        _lease.ReportProgress(state.foldedOffset);
        _announced = state;
        _announcedWaits = ShardWaits;
    }

    /// <inheritdoc cref="Ticker.Tick"/>
    public void Tick(IEnumerable<ILedGraph> graphs) => _ticker.Tick(graphs, _worker.Now);

    /// <param name="existing">A graph's checkpoints, newest first.</param>
    /// <param name="damaged">The offsets of those that could not be restored.</param>
    public GraphCheckpoints Keep(IEnumerable<Checkpoint> existing, IReadOnlyCollection<long> damaged)
    {
        var store = new CheckpointStore(_worker.Log, _lease.Partition, _worker.Options.Limits.ChunkBytes);
        return new GraphCheckpoints(store, _publisher, _outbox, existing, damaged);
    }

    /// <summary>A copy's note is written before its records, so one that is read after them is never too old.</summary>
    private bool MayTick(ILedGraph graph)
    {
        if (Notes.CopyOf(graph.Name) is not { } copy)
            return true;
        long last = graph.View.LastOffset;
        if (copy.ForbidsTicks(last))
            return false;
        LookNow();
        return Notes.CopyOf(graph.Name)?.ForbidsTicks(last) != true;
    }
}
