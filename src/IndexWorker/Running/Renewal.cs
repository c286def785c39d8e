using Influence.EventLog;
using Influence.IndexWorker.Checkpoints;
using Influence.IndexWorker.Notes;

namespace Influence.IndexWorker.Running;

/// <summary>
/// Moves a partition that has no leader on to a newer ledger. Only the graphs that rest on something which another owner has
/// replaced start again, and the others stay in memory.
/// </summary>
internal sealed class Renewal(PartitionContext partition, GraphTasks graphs, SharedReader reader)
{
    /// <summary>The partition's ledger knows all records of the topic of checkpoints before this offset.</summary>
    public long CheckpointsRead { get; set; } = partition.CheckpointsRead;

    /// <summary>Whether the shared reader is as far as one that began with the newer ledger.</summary>
    public bool CanGoOnFrom(PartitionLedger newer)
    {
        PartitionLedger older = partition.Ledger;
        if (newer.ResumeOffset == older.ResumeOffset && newer.Held.Start == older.Held.Start)
            return true;
        return newer.ResumeOffset >= older.ResumeOffset && reader.Position >= Math.Max(newer.ResumeOffset, newer.Held.Start);
    }

    /// <summary>Whether a graph is being loaded from a checkpoint that is no longer its newest.</summary>
    public bool WouldCutRestoreShort(PartitionLedger newer) =>
        graphs.Enlisted.Any(graph => graph is { IsRestored: false, HasTurn: true } && !HasSameCheckpoints(graph.Name, newer));

    /// <summary>The graphs that cannot go on under the newer ledger. It reads the log, and changes nothing.</summary>
    public HashSet<string> FindStale(PartitionLedger newer, CancellationToken cancellation)
    {
        PartitionLedger older = partition.Ledger;
        HashSet<string> stale = [.. graphs.Enlisted.Where(graph => IsStale(graph, newer)).Select(graph => graph.Name)];
        HashSet<string> known = [.. older.Rescues.Decided.Select(rescue => Rescue.KeyOf(rescue.Graph, rescue.Id))];
        if (newer.Held.Start == older.Held.Start)
            return stale;

        // A rescue goes with the history that it held for, so one may have come and gone between the two ledgers.
        OffsetRange held = partition.Log.Range(Topic.Checkpoints, partition.Number);
        long from = Math.Max(held.Start, CheckpointsRead);
        foreach (LogRecord record in partition.Log.ReadRange(Topic.Checkpoints, partition.Number, from, held.End, cancellation))
        {
            bool isMissed = record.Value is null && Rescue.IsKey(record.Key) && !known.Contains(record.Key!);
            if (isMissed && record.Key!.Split('/', 3) is [_, _, var graph])
                stale.Add(graph);
        }

        return stale;
    }

    /// <summary>Forgets all that the stale graphs have worked out. Each starts again from its checkpoint in the ledger.</summary>
    public void GoOnFrom(PartitionLedger ledger, IReadOnlySet<string> stale)
    {
        HashSet<GraphTask> old = stale.Count == 0 ? [] : [.. graphs.Enlisted.Where(graph => stale.Contains(graph.Name))];
        if (old.Count > 0)
        {
            graphs.PutToSleep(old);
            partition.Outbox.Drop(stale);
        }

        partition.Ledger = ledger;
        foreach (GraphTask graph in old)
            WakeIfUnsaved(graph, ledger);
    }

    public void Restart(IReadOnlySet<string> names) => GoOnFrom(partition.Ledger, names);

    private static bool HasBegunAsCopy(string graph, PartitionLedger ledger) =>
        ledger.Notes.CopyOf(graph) is { Stage: not CopyStage.Preparing };

    private bool IsStale(GraphTask graph, PartitionLedger newer)
    {
        PartitionLedger older = partition.Ledger;
        string name = graph.Name;
        var known = older.Rescues.DecidedFor(name).Select(rescue => (rescue.Id, rescue.Holds));
        bool isRescued = newer.Rescues.DecidedFor(name).Exists(rescue => !known.Contains((rescue.Id, rescue.Holds)));
        bool isDeleted = newer.Notes.DeletionOf(name)?.Id != older.Notes.DeletionOf(name)?.Id;
        bool isCopied = HasBegunAsCopy(name, newer) && !HasBegunAsCopy(name, older);
        bool lacksHistory = newer.Held.Start != older.Held.Start && !graph.Mailbox.HasNoGapBefore(newer.Held.Start);
        return isRescued || isDeleted || isCopied || lacksHistory || (!graph.IsRestored && !HasSameCheckpoints(name, newer));
    }

    private bool HasSameCheckpoints(string graph, PartitionLedger newer) => partition.Ledger.Checkpoints[graph]
        .Select(checkpoint => checkpoint.Offset)
        .SequenceEqual(newer.Checkpoints[graph].Select(checkpoint => checkpoint.Offset));

    /// <summary>The shared reader does not offer a record twice, so the new task reads those for itself.</summary>
    private void WakeIfUnsaved(GraphTask old, PartitionLedger ledger)
    {
        long tail = ledger.TailOf(old.Name);
        if (old.Name == PartitionContext.NoGraph)
            tail = Math.Max(tail, ledger.Held.Start);
        old.Mailbox.NoteSaved(tail);
        if (old.UnsavedFrom == Mailbox.Never)
            return;

        // The gap is opened afterwards, or the graph would count as a straggler, which is checkpointed at once.
        var anew = new GraphTask(partition, old.Name, Math.Min(reader.Position, ledger.ResumeOffset));
        anew.Mailbox.OpenGap(tail, reader.Position, unsaved: true);
        graphs.Enlist(anew);
    }
}
