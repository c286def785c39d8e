using Influence.Core;
using Influence.EventLog;
using Influence.EventLog.Changes;
using Influence.IndexWorker.Checkpoints;
using Influence.IndexWorker.Notes;
using Influence.IndexWorker.Replicas;

namespace Influence.IndexWorker.Replaying;

/// <summary>A fold placed somewhere in a graph's history, and the changes that come after that place.</summary>
internal sealed class Replayer
{
    private readonly IEventLog _log;
    private readonly PartitionLedger _ledger;
    private readonly int _partition;
    private readonly CancellationToken _cancellation;
    private readonly Func<GraphFold> _newFold;
    private readonly ChangeDecoder _decoder;
    private Loading _loading;

    /// <param name="isWanted">Which campaigns are evaluated, with null for the graph's own question. By default all are.</param>
    public Replayer(
        IEventLog log,
        string graph,
        IReadOnlyDictionary<string, string> settings,
        EngineOptions engine,
        Func<string?, bool>? isWanted = null)
        : this(log, PartitionLedger.Read(log, log.PartitionOf(graph), engine.Cancellation), graph, settings, engine, isWanted)
    {
    }

    public Replayer(
        IEventLog log,
        PartitionLedger ledger,
        string graph,
        IReadOnlyDictionary<string, string> settings,
        EngineOptions engine,
        Func<string?, bool>? isWanted = null)
    {
        _log = log;
        _ledger = ledger;
        _partition = log.PartitionOf(graph);
        _cancellation = engine.Cancellation;
        _decoder = new ChangeDecoder(log.Codec) { Rescues = ledger.Rescues.DecidedFor(graph) };
        Floor? floor = ledger.Notes.FloorOf(graph);
        _newFold = () => new GraphFold(new Replica(graph, settings), engine, isWanted).CountOnFrom(floor);
        Fold = _newFold();
    }

    public GraphFold Fold { get; private set; }

    /// <summary>The fold has been placed after all the graph's records before this offset.</summary>
    public long From { get; private set; }

    /// <summary>The checkpoint from which the fold was loaded, or null if it starts at the graph's first record.</summary>
    public Checkpoint? Loaded { get; private set; }

    private string Graph => Fold.Replica.Name;

    /// <summary>Of two at one offset the base comes first, since it lasts.</summary>
    private IEnumerable<Checkpoint> OldestFirst =>
        _ledger.Bases[Graph].Concat(_ledger.Checkpoints[Graph]).OrderBy(checkpoint => checkpoint.Offset);

    private IEnumerable<Checkpoint> NewestFirst =>
        _ledger.Bases[Graph].Concat(_ledger.Checkpoints[Graph]).OrderByDescending(checkpoint => checkpoint.Offset);

    /// <summary>An empty fold over the same stretch of the log.</summary>
    public Replayer Anew()
    {
        var copy = (Replayer)MemberwiseClone();
        copy.Fold = _newFold();
        copy._loading = Loading.Whole;
        return copy;
    }

    /// <summary>
    /// Makes the fold an <see cref="Outline"/>, which must not be evaluated. Call it before the fold is placed.
    /// </summary>
    /// <param name="checksShards">Whether it passes over a checkpoint in which only a shard's section is damaged.</param>
    public Replayer InOutline(bool checksShards = false)
    {
        Outline.Of(Fold.Replica);
        _loading = checksShards ? Loading.CheckedOutline : Loading.Outline;
        return this;
    }

    /// <summary>Starts at the graph's first record, or else at the oldest checkpoint from which its history is whole.</summary>
    public Replayer FromEarliest() => TryFromEarliest()
        ? this
        : throw Missing(_ledger.TailOf(Graph) < _ledger.Held.Start ? _ledger.TailOf(Graph) : _ledger.HeadOf(Graph));

    /// <inheritdoc cref="FromEarliest"/>
    public bool TryFromEarliest() => TryFromHead() || OldestFirst.Any(TryFrom);

    /// <summary>Starts as late as it can, but not past an offset.</summary>
    public bool TryFromLatestUpTo(long offset) =>
        NewestFirst.Where(checkpoint => StartOf(checkpoint) <= offset).Any(TryFrom)
        || (_ledger.HeadOf(Graph) <= offset && TryFromHead());

    /// <summary>
    /// Starts at the newest checkpoint that is not past a moment, or else at the graph's first record. Under another window or
    /// half-life it starts as early as it can, since a checkpoint lacks what had expired.
    /// </summary>
    public Replayer FromLatest(Moment? at)
    {
        bool started = Fold.Replica.OverridesLifetime
            ? TryFromHead() || OldestFirst.Where(IsEarly).Any(TryFrom)
            : NewestFirst.Where(IsEarly).Any(TryFrom) || TryFromHead();
        if (started)
            return this;
        long begins = FromEarliest().Fold.Replica.Position;
        throw new LogAddressException(
            $"The history of graph '{Graph}' has been compacted, and now begins at position {begins}. Ask for a later moment.");

        bool IsEarly(Checkpoint checkpoint) => checkpoint.Manifest is { } manifest && at?.IsBefore(manifest) != true;
    }

    /// <summary>What the place at which it starts lacks for an overriding window, if anything. Ask before folding on.</summary>
    public ExpiredHistory? Lacks() => Loaded is null ? null : ExpiredHistory.Before(Fold.Replica, _log, _cancellation);

    public IEnumerable<Change> Changes()
    {
        foreach (LogRecord record in _log.ReadRange(Topic.GraphChanges, _partition, From, _ledger.Held.End, _cancellation))
        {
            if (record.Key != Graph)
                continue;
            foreach (Change change in ChangesOf(record))
                yield return change;
        }
    }

    /// <summary>What one of the graph's records asks for, as its rescues would have it.</summary>
    public IEnumerable<Change> ChangesOf(LogRecord record)
    {
        foreach (Change rescue in _decoder.RescuesAt(record.Offset))
            yield return rescue;
        if (_decoder.TryDecode(record, out Change change, out _))
            yield return change;
    }

    /// <summary>Folds on to the log's end without evaluating.</summary>
    public Replica ToEnd()
    {
        foreach (Change change in Changes())
            Fold.Replica.Apply(change);
        return Fold.Replica;
    }

    public IEnumerable<Outputs> Outputs() => Changes().SelectMany(change => Fold.Step(change)?.All ?? []);

    private long StartOf(Checkpoint checkpoint) =>
        !checkpoint.IsBase && checkpoint.Offset == _ledger.SavedBefore(Graph) ? _ledger.TailOf(Graph) : checkpoint.Offset;

    private bool TryFromHead()
    {
        From = _ledger.HeadOf(Graph);
        Loaded = null;
        return From >= _ledger.Held.Start;
    }

    private bool TryFrom(Checkpoint checkpoint)
    {
        From = StartOf(checkpoint);
        if (From < _ledger.Held.Start)
            return false;
        try
        {
            new CheckpointStore(_log, _partition).Load(checkpoint, Fold, _loading, _cancellation);
            Loaded = checkpoint;
            return true;
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }

    private GraphHaltedException Missing(long needed) =>
        new(Graph, new HistoryMissingException(Topic.GraphChanges, _partition, needed, _ledger.Held.Start).Message.TrimEnd('.'));
}
