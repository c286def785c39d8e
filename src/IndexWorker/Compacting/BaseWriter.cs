using Influence.Core;
using Influence.EventLog;
using Influence.EventLog.Changes;
using Influence.IndexWorker.Checkpoints;
using Influence.IndexWorker.Replaying;
using Influence.IndexWorker.Running;
using Influence.Records;

namespace Influence.IndexWorker.Compacting;

/// <summary>
/// Writes the bases of one partition. A leader keeps only its newest checkpoints, so older history needs one of its own to begin
/// at. It is worked out by replay. That would take all of a sharded graph's shards at once, so such a graph's bases are copies of
/// checkpoints, made as time goes by. Nothing is deleted here.
/// </summary>
internal sealed class BaseWriter(IEventLog log, int partition, PartitionLedger ledger, EngineOptions engine)
{
    private static readonly Dictionary<string, string> NoOverrides = [];

    private IEnumerable<string> Graphs => ledger.Graphs.Where(graph => graph != PartitionContext.NoGraph);

    /// <summary>Where a graph's history begins at a leader's checkpoint, copies that before the leader replaces it.</summary>
    public void PinBeginnings()
    {
        long start = ledger.Held.Start;
        foreach (string graph in Graphs)
        {
            if (ledger.HeadOf(graph) >= start || ledger.Bases[graph].Any(pinned => pinned.Offset >= start))
                continue;
            Replayer outline = OutlineOf(graph);
            if (Starts(outline.TryFromEarliest))
                Pin(outline);
        }
    }

    /// <summary>
    /// Gives each sharded graph a base at its newest checkpoint, unless it has a beginning that is younger than a time.
    /// </summary>
    public void PinForLater(DateTime since, DateTime now)
    {
        foreach (string graph in Graphs.Where(IsSharded))
        {
            long newest = ledger.Bases[graph].Select(pinned => pinned.Offset).Append(ledger.HeadOf(graph)).Max();
            var after = new OffsetRange(Math.Max(newest, ledger.Held.Start), ledger.Held.End);
            if (!(Cut.FirstTimeIn(log, partition, after, now, engine.Cancellation) < since))
                continue;
            Replayer outline = OutlineOf(graph);
            if (Starts(() => outline.TryFromLatestUpTo(ledger.Held.End)))
                Pin(outline);
        }
    }

    /// <summary>Gives every graph a beginning near the cut.</summary>
    /// <returns>
    /// The offset before which no replay needs a record, and the sharded graph that has lowered it, if one has.
    /// </returns>
    public (long Start, string? LoweredBy) AdvanceTo(Cut cut)
    {
        string? loweredBy = null;
        foreach (string graph in Graphs.Where(IsSharded))
        {
            if (cut.Offset == ledger.Held.Start || BeginningInShards(graph, cut) is not { } beginning || beginning == cut.Offset)
                continue;
            cut = cut with { OldBefore = beginning };
            loweredBy = graph;
        }

        if (cut.Offset == ledger.Held.Start)
            return (cut.Offset, loweredBy);
        var stretch = new Stretch(log, partition, ledger.Held.Start, cut.Offset, engine.Cancellation);
        Dictionary<string, Handover> handovers = Handovers();
        IEnumerable<long> needs = Graphs.Where(graph => !IsSharded(graph))
            .Select(graph => Advance(graph, cut, stretch, handovers.GetValueOrDefault(graph)));
        return (needs.Append(cut.Offset).Min(), loweredBy);
    }

    /// <summary>A graph whose checkpoint only a newer release can read has no history that this one could keep.</summary>
    private static bool Starts(Func<bool> tryStart)
    {
        try
        {
            return tryStart();
        }
        catch (GraphHaltedException)
        {
            return false;
        }
    }

    /// <summary>
    /// The last offset up to the cut at which the graph has nothing unevaluated, or if an erasure rules that out, the first after
    /// it. It folds without evaluating, which is cheap.
    /// </summary>
    private static long? RestingPoint(Replayer scout, Cut cut, Stretch stretch)
    {
        var replica = scout.Fold.Replica;
        long last = scout.From;
        foreach (LogRecord record in stretch.Of(replica.Name, scout.From, cut.Offset))
        {
            if (!replica.Unevaluated)
                last = record.Offset;
            Fold(record);
        }

        if (!replica.Unevaluated)
            return cut.Offset;
        if (last >= cut.ErasedBefore)
            return last;
        foreach (LogRecord record in stretch.Of(replica.Name, cut.Offset, cut.NeededFrom))
        {
            Fold(record);
            if (!replica.Unevaluated)
                return record.Offset + 1;
        }

        return null;

        void Fold(LogRecord record)
        {
            foreach (Change change in scout.ChangesOf(record))
                replica.Apply(change);
        }
    }

    /// <summary>Returns the offset from which the graph's replay needs records.</summary>
    private long Advance(string graph, Cut cut, Stretch stretch, Handover? handover)
    {
        Replayer scout = ReplayerOf(graph);
        if (!Starts(() => scout.TryFromLatestUpTo(cut.Offset)))
            return cut.Offset;
        log.HandOver(handover, scout.Fold, engine.Cancellation);
        if (RestingPoint(scout, cut, stretch) is not { } point)
            return cut.Offset;
        if (point == scout.From && scout.Loaded is null or { IsBase: true })
            return point;

        Replayer replayer = scout.Anew();
        if (!replayer.TryFromLatestUpTo(point))
            return cut.ErasedBefore;
        GraphFold fold = replayer.Fold;
        log.HandOver(handover, fold, engine.Cancellation);
        foreach (Change change in stretch.Of(graph, replayer.From, point).SelectMany(replayer.ChangesOf))
            fold.Apply(change);

        // What another engine version published cannot be worked out again, so the history stays until the cut has passed it.
        if (!fold.CanSave)
            return Math.Max(replayer.From, cut.ErasedBefore);
        Write(fold, point);
        return point;
    }

    private bool IsSharded(string graph) => ledger.Checkpoints[graph].FirstOrDefault()?.IsSharded == true;

    /// <summary>The last beginning up to the cut that a sharded graph has, unless an erasure rules that out.</summary>
    private long? BeginningInShards(string graph, Cut cut)
    {
        Replayer outline = OutlineOf(graph);
        if (!Starts(() => outline.TryFromLatestUpTo(cut.Offset)) || outline.From < cut.ErasedBefore)
            return null;
        Pin(outline);
        return outline.From;
    }

    /// <summary>Makes a base of the leader's checkpoint at which a replay has been placed, if it is at one.</summary>
    private void Pin(Replayer placed)
    {
        if (placed.Loaded is not { IsBase: false } loaded)
            return;
        var store = new CheckpointStore(log, partition);
        var named = new Checkpoint(loaded.Graph, placed.From, null) { IsBase = true };
        try
        {
            Checkpoint pinned = store.Copy(store, loaded, named, ledger.HeadOf(loaded.Graph), engine.Cancellation);
            log.Append([store.ManifestEntry(pinned)], engine.Cancellation);
        }
        catch (InvalidDataException gone)
        {
            throw new LogUnavailableException(
                $"A checkpoint of '{loaded.Graph}' was replaced while it was read. Try again.", gone);
        }
    }

    private Dictionary<string, Handover> Handovers()
    {
        var handovers = new Dictionary<string, Handover>();
        foreach (LogRecord record in log.ReadAll(Topic.InfluenceSnapshots, partition, engine.Cancellation))
        {
            InfluenceSnapshot? snapshot = log.DecodeOrNull<InfluenceSnapshot>(Topic.InfluenceSnapshots, record.Value);
            if (snapshot is not null && Handover.IsForeign(snapshot))
                handovers[snapshot.graph] = Handover.Including(handovers.GetValueOrDefault(snapshot.graph), snapshot);
        }

        return handovers;
    }

    private Replayer ReplayerOf(string graph) => new(log, ledger, graph, NoOverrides, engine);

    private Replayer OutlineOf(string graph) => ReplayerOf(graph).InOutline(checksShards: true);

    private void Write(GraphFold fold, long offset) =>
        new CheckpointStore(log, partition).WriteBase(fold, ledger.HeadOf(fold.Replica.Name), offset, engine.Cancellation);
}
