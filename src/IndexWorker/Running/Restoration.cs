using Influence.Core;
using Influence.Core.Settings;
using Influence.Core.Sharding;
using Influence.EventLog;
using Influence.IndexWorker.Checkpoints;
using Influence.IndexWorker.Replicas;
using Influence.IndexWorker.Sharding;

namespace Influence.IndexWorker.Running;

/// <summary>A graph as its newest whole checkpoint has it, or an empty one.</summary>
/// <param name="Offset">The fold has all the graph's records before this.</param>
/// <param name="FirstOffset">That of the graph's first record, if a checkpoint knows it.</param>
/// <param name="Damaged">The offsets of the checkpoints that were passed over.</param>
internal sealed record Restoration(GraphFold Fold, long Offset, long? FirstOffset, IReadOnlyList<long> Damaged)
{
    public required Layout Layout { get; init; }

    /// <summary>The graph's rescues, to which the replica's lane adds those that are decided later.</summary>
    public required List<Rescue> Rescues { get; init; }

    /// <summary>If it has to fall back on an older checkpoint, it sends the mailbox back for the records in between.</summary>
    /// <exception cref="HistoryMissingException">The log no longer holds all that the graph needs.</exception>
    /// <exception cref="LeaderNeededException">The graph is sharded, and the partition is only followed.</exception>
    /// <param name="layout">Null leaves it to the log.</param>
    public static Restoration Of(
        PartitionContext partition, string graph, Mailbox mailbox, Layout? layout, CancellationToken cancellation)
    {
        PartitionLedger ledger = partition.Ledger;
        Restoration restored = Load(partition, ledger, graph, layout, cancellation);
        bool fellBack = restored.Offset < ledger.SavedBefore(graph);
        long needed = fellBack ? restored.Offset : ledger.TailOf(graph);
        if (needed < ledger.Held.Start && graph != PartitionContext.NoGraph)
            throw new HistoryMissingException(Topic.GraphChanges, partition.Number, needed, ledger.Held.Start);
        bool followsCopiedOutputs = restored.Offset <= ledger.Notes.CopyOf(graph)?.OutputsCopiedAt;
        if (fellBack || followsCopiedOutputs || ledger.TailOf(graph) < ledger.ResumeOffset)
            partition.Published.Recall(graph, cancellation);

        partition.Log.HandOver(partition.Published.HandoverOf(graph), restored.Fold, cancellation);
        if (fellBack)
            mailbox.OpenGap(Math.Max(restored.Offset, ledger.Held.Start), ledger.SavedBefore(graph), unsaved: false);
        return restored;
    }

    private static Restoration Load(
        PartitionContext partition, PartitionLedger ledger, string graph, Layout? layout, CancellationToken cancellation)
    {
        var store = new CheckpointStore(partition.Log, partition.Number);
        long? first = ledger.Checkpoints.Contains(graph) ? ledger.HeadOf(graph) : null;
        List<long> damaged = [];
        foreach (Checkpoint checkpoint in ledger.Checkpoints[graph])
        {
            try
            {
                GraphSettings saved = partition.Log.Partitions > 1
                    ? store.SettingsOf(checkpoint, cancellation)
                    : GraphSettings.Default;
                Restoration restored = Empty(checkpoint.Offset, saved);
                store.Load(checkpoint, restored.Fold, cancellation);
                return restored;
            }
            catch (InvalidDataException damage)
            {
                partition.Worker.Logger.DamagedCheckpoint(graph, checkpoint.Offset, damage.Message);
                damaged.Add(checkpoint.Offset);
            }
        }

        return Empty(first ?? ledger.Notes.DeletedBefore(graph), GraphSettings.Default);

        Restoration Empty(long offset, GraphSettings saved)
        {
            Layout chosen = layout ?? LayoutOfRescue(partition, graph, offset) ?? new Layout(Layout.ShardsFor(saved, partition));
            chosen = ShardLimits.Allow(saved) ? chosen : chosen with { Shards = 1 };
            List<Rescue> rescues = partition.Rescues.DecidedFor(graph);
            GraphFold fold = NewFold(partition, graph, chosen, rescues, cancellation).CountOnFrom(ledger.Notes.FloorOf(graph));
            return new Restoration(fold, offset, first, damaged) { Layout = chosen, Rescues = rescues };
        }
    }

    /// <summary>A graph that is rescued for want of memory might not get as far as the rescue in one piece.</summary>
    private static Layout? LayoutOfRescue(PartitionContext partition, string graph, long offset)
    {
        Rescue? last = partition.Rescues.DecidedFor(graph)
            .Where(rescue => rescue.Holds!.From >= offset)
            .Concat(partition.Rescues.Requested.Where(rescue => rescue.Graph == graph))
            .LastOrDefault(rescue => rescue.Campaign is null && rescue.Settings.ContainsKey("shards"));
        if (last is null)
            return null;
        long before = last.Holds?.From + 1 ?? partition.Log.Range(Topic.GraphChanges, partition.Number).End;
        return new Layout(Layout.ShardsFor(GraphSettings.Default.With(last.Settings), partition), before);
    }

    private static GraphFold NewFold(
        PartitionContext partition, string graph, Layout layout, List<Rescue> rescues, CancellationToken cancellation)
    {
        var replica = new Replica(graph);
        EngineOptions engine = partition.Worker.Options.Engine with { Cancellation = cancellation };
        if (layout.Shards == 1)
            return new GraphFold(replica, engine);
        if (partition.Leader is null)
            throw new LeaderNeededException(layout);
        replica.Shards = new ShardSet(replica, layout.Shards, partition.Log, partition.Worker.Network, rescues, cancellation);

        // The shards do the work side by side, and the home asks one question at a time.
        return new GraphFold(replica, engine with { Threads = 1 });
    }
}

/// <summary>Shards follow one home, so a worker that only follows a partition leaves its sharded graphs alone.</summary>
internal sealed class LeaderNeededException(Layout layout) : Exception
{
    public Layout Layout => layout;
}
