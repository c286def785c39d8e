using Influence.Core;
using Influence.Core.Graphs;
using Influence.Core.Settings;
using Influence.Core.Sharding;
using Influence.EventLog;
using Influence.IndexWorker.Checkpoints;
using Influence.IndexWorker.Replaying;
using Influence.IndexWorker.Replicas;

namespace Influence.IndexWorker;

/// <summary>
/// A sharded graph at one point of its history. It is read from the log one shard at a time, so it needs the memory of one.
/// </summary>
public sealed class ShardedGraph
{
    private readonly IEventLog _log;
    private readonly string _name;
    private readonly Moment? _at;
    private readonly CancellationToken _cancellation;

    // It has been placed, and its own fold is empty.
    private readonly Replayer _history;
    private readonly ShardMap _map;

    private ShardedGraph(IEventLog log, Replayer outline, Moment? at, CancellationToken cancellation)
    {
        Replica replica = outline.Fold.Replica;
        _log = log;
        _name = replica.Name;
        _at = at;
        _cancellation = cancellation;
        _history = outline.Anew();
        _map = new ShardMap(Math.Min(replica.Settings.Shards, log.Partitions));
        Settings = replica.Settings;
        Position = replica.Position;
        Clock = replica.Clock;
    }

    public GraphSettings Settings { get; }

    public long Position { get; }

    public DateTime? Clock { get; }

    private IReadOnlyDictionary<string, string> Overrides { get; init; } = new Dictionary<string, string>();

    private long FirstPosition { get; init; }

    /// <summary>The graph at a moment, or at the log's end.</summary>
    /// <param name="settings">These hold whatever the log says.</param>
    /// <returns>Null if it is in one piece then, or if these settings or any since its checkpoint need it so.</returns>
    /// <exception cref="LogAddressException">Compaction has dropped the moment, or what the settings' window needs.</exception>
    public static ShardedGraph? At(
        IEventLog log, string graph, Moment? at, IReadOnlyDictionary<string, string> settings,
        CancellationToken cancellation = default)
    {
        PartitionLedger ledger = PartitionLedger.Read(log, log.PartitionOf(graph), cancellation);
        if (log.Partitions == 1 || !MayHaveShards(log, ledger, graph, cancellation))
            return null;
        var engine = new EngineOptions { Cancellation = cancellation };
        Replayer outline = new Replayer(log, ledger, graph, settings, engine).InOutline(checksShards: true).FromLatest(at);
        ExpiredHistory? lacking = outline.Lacks();
        if (!FoldsInShards(outline, at))
            return null;
        lacking?.RefuseIfNeededAt(outline.Fold.Replica.Clock);
        long first = ledger.Notes.FloorOf(graph)?.Position ?? 0;
        return new ShardedGraph(log, outline, at, cancellation) { Overrides = settings, FirstPosition = first };
    }

    /// <summary>What <see cref="InfluenceGraph.Edges"/> would give. Meanwhile they lie in temporary files.</summary>
    public IEnumerable<(string Source, string Target, double Probability)> Edges()
    {
        List<EdgeRun> runs = [];
        try
        {
            runs.AddRange(_map.Shards.Select(_ => new EdgeRun()));
            InTurn().Fold((place, shard) => runs[place].Write(shard.Edges(), _cancellation));
            foreach (var edge in EdgeRun.Merge(runs))
                yield return edge;
        }
        finally
        {
            runs.ForEach(run => run.Dispose());
        }
    }

    /// <summary>The graph with all its accounts and their profiles, and no edges.</summary>
    /// <remarks>Accounts that have been erased since then have no name or link.</remarks>
    public GraphState Accounts()
    {
        GraphFold fold = _history.Anew().InOutline().Fold;
        LoadInto((store, checkpoint) => store.Load(checkpoint, fold, Loading.Outline, _cancellation));
        GraphState state = History.Fold(fold.Replica, _history.Changes(), _at);
        GraphDraft home = state.Graph.Draft;
        int[][] present = new int[_map.Shards.Length][];
        InTurn().Fold((place, shard) => present[place] = [.. IdsIn(shard.Draft).Select(home.Number)]);
        foreach (int vertex in present.SelectMany(vertices => vertices))
            home.AddVertex(home.Id(vertex));
        return _at is null ? state : History.WithoutErasedNames(state, _log, _name, _cancellation);
    }

    /// <summary>Most graphs have never had any, and are spared the folding of an outline.</summary>
    private static bool MayHaveShards(IEventLog log, PartitionLedger ledger, string graph, CancellationToken cancellation)
    {
        long from = Math.Max(ledger.Held.Start, ledger.OldestNeeded(graph));
        return ledger.Checkpoints[graph].Concat(ledger.Bases[graph]).Any(checkpoint => checkpoint.IsSharded)
            || ledger.Rescues.DecidedFor(graph).Exists(rescue => rescue.Settings.ContainsKey("shards"))
            || log.ReadRange(Topic.GraphChanges, log.PartitionOf(graph), from, ledger.Held.End, cancellation)
                .Any(record => record.Key == graph && record.Value.AsSpan().IndexOf("shards"u8) >= 0);
    }

    /// <summary>Folds the outline. A shard would set aside settings that it cannot work under, and so go astray.</summary>
    private static bool FoldsInShards(Replayer outline, Moment? at)
    {
        Replica replica = outline.Fold.Replica;
        History.Fold(replica, outline.Changes().TakeWhile(_ => ShardLimits.Allow(replica.LoggedSettings)), at);
        return ShardLimits.Allow(replica.LoggedSettings) && replica.Settings.Shards > 1;
    }

    private static IEnumerable<string> IdsIn(GraphDraft shard) =>
        Enumerable.Range(0, shard.VertexLimit).Where(vertex => shard.Vertex(vertex).Exists).Select(shard.Id);

    private ShardsInTurn InTurn() => new(_map, role => new Replica(_name, Overrides, role), FoldShard);

    private void FoldShard(Replica shard)
    {
        shard.CountOnFrom(FirstPosition);
        LoadInto((store, checkpoint) => store.LoadShard(checkpoint, shard, _cancellation));
        History.Fold(shard, _history.Changes(), _at);
    }

    /// <summary>The checkpoint was whole a moment ago.</summary>
    private void LoadInto(Action<CheckpointStore, Checkpoint> load)
    {
        try
        {
            if (_history.Loaded is { } checkpoint)
                load(new CheckpointStore(_log, _log.PartitionOf(_name)), checkpoint);
        }
        catch (InvalidDataException gone)
        {
            throw new LogUnavailableException($"A checkpoint of '{_name}' was replaced while it was read. Try again.", gone);
        }
    }
}
