using Influence.Client;
using Influence.EventLog;
using Influence.IndexWorker.Checkpoints;
using Influence.IndexWorker.Managing;
using Influence.IndexWorker.Notes;
using Influence.IndexWorker.Replaying;
using Influence.Records;

namespace Influence.IndexWorker.Copying;

/// <summary>
/// Gives a copy what its history cannot: the checkpoint at which a compacted history begins, and the outputs from before that or
/// from another engine version. All of it may be written again after a kill.
/// </summary>
internal sealed class Beginning(CopyRoute route)
{
    private const int RecordsAtOnce = 1000;

    /// <summary>No log holds this offset, so nobody looks for the copy's history before its checkpoint.</summary>
    private const long BeforeAnyOffset = -1;

    private readonly GraphOutputs _originals = new(route.Source, route.Graph, route.Cancellation);

    /// <summary>Returns the note with which the history can be copied, and how many outputs were written.</summary>
    public (CopyNote Note, long Outputs) Copy(CopyNote claim)
    {
        PartitionLedger ledger = route.ReadSource();
        Replayer start = route.ReplayOriginal(ledger).InOutline(checksShards: true).FromEarliest();
        Floor? floor = ledger.Notes.FloorOf(route.Graph);
        long dropped = start.Loaded is null ? -1 : start.Fold.Replica.Position;
        var handover = Handover.Among(Originals(floor, Topic.InfluenceSnapshots).Select(each => (InfluenceSnapshot)each.Record));
        long given = Math.Max(dropped, handover?.Position ?? -1);
        long outputs = 0;
        if (given >= 0)
        {
            CopyLabels();
            outputs = CopyOutputs(ledger, floor, dropped, given);
        }

        long offset = route.Destination.Range(Topic.GraphChanges, route.To).End;
        IEnumerable<LogRecord> history = route.Source.RecordsOf(route.Graph, start.From, ledger.Held.End, route.Cancellation);
        CopyNote note = claim with
        {
            Stage = CopyStage.Copying,
            Floor = floor,
            OutputsCopiedAt = given >= 0 ? offset : null,
            ReadFrom = start.From,
            ReadTo = start.From,
            WrittenTo = offset,
            Witness = history.Select(record => (Witness?)Witness.Of(record)).FirstOrDefault(),
        };
        route.Append([.. CheckpointEntries(start, offset), note.Entry(route.Destination)]);
        return (note, outputs);
    }

    /// <summary>What an erasure leaves as it was, and yet tells one graph's output from another's.</summary>
    private static (long, double?) FiguresOf(StoredOutput output) =>
        (output.Position, ((output.Record as SeedSetChanged)?.spread ?? (output.Record as InfluenceSnapshot)?.spread)?.estimate);

    /// <summary>Without those of a deleted graph of the same name.</summary>
    private IEnumerable<StoredOutput> Originals(Floor? floor, Topic topic) =>
        _originals.Read(topic).Where(output => floor is null || output.Position > floor.Position);

    private void CopyLabels()
    {
        IEnumerable<LogEntry> labels =
            from value in _originals.Labels().Values
            let label = route.Source.DecodeOrNull<AccountLabel>(Topic.Labels, value)
            where label is not null
            let renamed = route.Destination.Codec.Encode(Topic.Labels, label with { graph = route.Name })
            select new LogEntry(Topic.Labels, route.To, Labels.KeyOf(route.Name, label.id), renamed);
        Dictionary<string, LogEntry> wanted = labels.DistinctBy(label => label.Key).ToDictionary(label => label.Key!);

        // An account may have been erased since a run that was killed.
        IEnumerable<string> stale = new GraphOutputs(route.Destination, route.Name, route.Cancellation).Labels().Keys;
        route.Append([.. stale.Except(wanted.Keys).Select(key => new LogEntry(Topic.Labels, route.To, key, null))]);
        route.Append([.. wanted.Values]);
    }

    /// <param name="dropped">The history up to this position is gone.</param>
    /// <param name="given">The outputs up to this position are copied.</param>
    private long CopyOutputs(PartitionLedger ledger, Floor? floor, long dropped, long given)
    {
        var renaming = new Renaming(route, ledger, dropped);
        IEnumerable<StoredOutput> outputs = GraphOutputs.Topics
            .SelectMany(topic => Originals(floor, topic))
            .Where(output => output.Position <= given);
        long count = 0;
        foreach (LogEntry[] entries in Missing(outputs).SelectMany(renaming.EntriesOf).Chunk(RecordsAtOnce))
        {
            route.Append(entries);
            count += entries.Length;
        }

        return count;
    }

    private IEnumerable<StoredOutput> Missing(IEnumerable<StoredOutput> outputs)
    {
        var last = new Dictionary<(Topic, string?), long>();
        var figures = new Dictionary<(Topic, string?, long), (long, double?)>();
        foreach (StoredOutput copied in new GraphOutputs(route.Destination, route.Name, route.Cancellation).Read())
        {
            last[(copied.Topic, copied.Campaign)] = copied.Sequence;
            figures[(copied.Topic, copied.Campaign, copied.Sequence)] = FiguresOf(copied);
        }

        foreach (StoredOutput output in outputs)
        {
            if (figures.TryGetValue((output.Topic, output.Campaign, output.Sequence), out var had) && had != FiguresOf(output))
                throw route.Refusal("it is a copy from another log");
            if (output.Sequence <= last.GetValueOrDefault((output.Topic, output.Campaign)))
                continue;
            last[(output.Topic, output.Campaign)] = output.Sequence;
            yield return output;
        }
    }

    /// <summary>Writes a base for replays, and the chunks of a checkpoint for workers. Returns what is left to write.</summary>
    private List<LogEntry> CheckpointEntries(Replayer start, long offset)
    {
        var store = new CheckpointStore(route.Destination, route.To, ChunkBytes());
        PartitionLedger ledger = route.ReadDestination();
        IEnumerable<Checkpoint> ofKilledRuns = ledger.Checkpoints[route.Name].Concat(ledger.Bases[route.Name]);
        route.Append([.. ofKilledRuns.SelectMany(store.Deletion)]);
        if (start.Loaded is not { } loaded)
            return [];

        var source = new CheckpointStore(route.Source, route.From);
        route.Append([CopyManifest(isBase: true)]);
        return [CopyManifest(isBase: false)];

        LogEntry CopyManifest(bool isBase)
        {
            var copy = new Checkpoint(route.Name, offset, null) { IsBase = isBase };
            return store.ManifestEntry(store.Copy(source, loaded, copy, BeforeAnyOffset, route.Cancellation));
        }
    }

    private int ChunkBytes() => Math.Min(CheckpointStore.DefaultChunkBytes, route.Destination.MaxValueBytes);
}
