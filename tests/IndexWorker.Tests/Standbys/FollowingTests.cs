using Influence.EventLog;
using Influence.IndexWorker.Checkpoints;
using Influence.IndexWorker.Running;
using Influence.IndexWorker.Standbys;
using Influence.IndexWorker.Tests.Managing;
using Influence.IndexWorker.Tests.Simulation;
using Influence.Records;
using Microsoft.Extensions.Logging.Abstractions;
using static Influence.IndexWorker.Tests.Managing.Lives;
using static Influence.IndexWorker.Tests.Script;

namespace Influence.IndexWorker.Tests.Standbys;

/// <summary>An owner and a standby that are stepped by hand.</summary>
public sealed class FollowingTests : IDisposable
{
    private static readonly WorkerOptions Options =
        new() { TickDelay = TimeSpan.FromDays(1), Limits = new(RecordsPerCheckpoint: 100) };

    private readonly MemoryBroker _broker = new(transactional: true);
    private readonly HandClock _clock = new();
    private readonly Transcript _said = new();
    private readonly FaultyClient _log;
    private readonly SteppedWorker _owner;
    private SteppedWorker _standby;

    public FollowingTests()
    {
        _log = Client();
        _owner = new SteppedWorker(Client(), Options, _clock, NullLogger.Instance);
        _standby = new SteppedWorker(Client(), Options, _clock, _said) { Standby = true };
    }

    private PartitionLedger Ledger => PartitionLedger.Read(_log, 0, Cancellation);

    private Warmth Warmth => _standby.Task!.Follower!.Warmth;

    public void Dispose()
    {
        _owner.Dispose();
        _standby.Dispose();
    }

    [Theory]
    [InlineData("strategy=sketch")]
    [InlineData("strategy=sketch model=lt")]
    [InlineData("strategy=family-mia model=mia")]
    [InlineData("strategy=family-rrs")]
    [InlineData("strategy=family-celf")]
    [InlineData("strategy=incinf model=mia")]
    [InlineData("strategy=threshold probability=uniform:0.2")]
    public void A_sleeping_graph_gets_indexes_to_choose_and_to_measure_and_then_publishes_what_a_replay_does(string settings)
    {
        _log.Append([Configure($"k=2 max-index-memory=64KB {settings}"), .. Stretch(seed: 1), Mark(Ops.Checkpoint)]);
        Run(_owner);
        Run(_standby);
        Assert.Equal(new Warmth(Warm: 1, Warming: 0, LeftOut: 0), Warmth);

        // An estimate builds only the held-out index.
        GraphTask owned = _owner.Task!.Graphs.Single();
        owned.TryRelease();
        _ = owned.Ask(evaluator => evaluator.Estimate(["acct0"], campaign: null), Cancellation);
        Run(_owner);
        Assert.InRange(owned.IndexBytes, 1, Assert.Single(_standby.Task!.Graphs).IndexBytes * 0.9);
        TakeOver(Stretch(seed: 2));
        _log.AssertVerifies();
    }

    [Fact]
    public void A_promotion_begins_with_no_checkpoint_that_the_last_owner_has_made_needless()
    {
        _log.Append(Opening());
        Run(_owner, _standby);
        for (int seed = 0; seed < 8; seed++)
            _log.Append(Stretch(seed));
        _log.Append(Mark(Ops.Erase) with { id = "acct7" }, Mark(Ops.Checkpoint));
        Run(_standby, _owner);
        long saved = Ledger.SavedBefore("g");
        _clock.Advance(TimeSpan.FromMinutes(5));

        TakeOver(Stretch(seed: 8));
        Assert.Equal(saved, Ledger.SavedBefore("g"));
        _log.Append(Enumerable.Range(9, 3).SelectMany(seed => Stretch(seed)));
        Run(_standby);
        Assert.True(Ledger.SavedBefore("g") > saved);
        _log.AssertVerifies();
    }

    [Fact]
    public void A_checkpoint_that_was_asked_for_and_that_the_last_owner_never_made_is_made_at_the_promotion()
    {
        _log.Append([.. Opening(), .. Stretch(seed: 1)]);
        Run(_owner, _standby);
        _log.Append(Mark(Ops.Checkpoint), Mark(Ops.Checkpoint));
        Run(_owner);
        _log.Append(Mark(Ops.Checkpoint));
        Run(_standby);
        long saved = Ledger.SavedBefore("g");
        TakeOver([]);
        Assert.True(Ledger.SavedBefore("g") > saved);
    }

    [Fact]
    public void A_rescue_that_came_and_was_compacted_away_while_the_standby_was_frozen_is_not_missed()
    {
        _log.Append([.. Opening(), .. Stretch(seed: 1)]);
        Run(_owner, _standby);
        Rescuing.Request(_log, "g", new Dictionary<string, string> { ["k"] = "1" }, skip: false, Cancellation);
        _log.Append(Mark(Ops.Checkpoint), Mark(Ops.Checkpoint), Mark(Ops.Checkpoint));
        Run(_standby);
        Run(_owner);
        _log.Truncate(Topic.GraphChanges, 0, Ledger.OldestNeeded("g"));
        _broker.Write([Assert.Single(Ledger.Rescues.Decided).Tombstone(0)]);

        TakeOver(Stretch(seed: 2));
        Assert.Single(_log.Snapshots()[^1].seeds);
    }

    [Fact]
    public void A_halt_is_the_standbys_to_report_only_once_it_owns_the_graph()
    {
        _log.Append([.. Opening(), .. Stretch(seed: 1), Link("", "b"), Mark("from-the-future")]);
        Run(_owner, _standby);
        Assert.Equal(new Warmth(Warm: 0, Warming: 0, LeftOut: 1), Warmth);
        Assert.Equal((0, 0, 1), (Said("from-the-future"), Said("dead letters"), Said("it halts on this worker")));

        TakeOver([]);
        Assert.Equal(1, Said("from-the-future"));
        Assert.Contains("g", Ledger.State!.halted.Keys);
    }

    [Fact]
    public void A_graph_that_does_not_fit_is_named_once_is_never_loaded_and_is_restored_at_the_takeover()
    {
        WorkerOptions tight = Options with { Limits = Options.Limits with { StandbyHeapBytes = 1 } };
        _standby = new SteppedWorker(Client(), tight, _clock, _said) { Standby = true };
        _log.Append(Opening());
        for (int seed = 0; seed < 6; seed++)
        {
            _log.Append(Stretch(seed));
            Run(_owner, _standby);
            _clock.Advance(TimeSpan.FromMinutes(2));
            Assert.DoesNotContain(_standby.Task!.Graphs, graph => graph.IsRestored);
        }

        Assert.Equal((new Warmth(Warm: 0, Warming: 0, LeftOut: 1), 1), (Warmth, Said("has no room")));
        TakeOver(Stretch(seed: 6));
        _log.AssertVerifies();
    }

    [Fact]
    public void A_graph_that_had_to_make_room_stays_out_until_there_is_room_again()
    {
        _log.Append([.. Opening(), .. Stretch(seed: 1)]);
        Run(_owner, _standby);
        long ownBytes = Options.IndexMemoryBytes - (_standby.Task!.Graphs.Single().IndexBytes / 2);
        for (int seed = 2; seed < 6; seed++)
        {
            _standby.Memory.Review([.. _standby.Task.Follower!.Graphs.Kept], ownBytes);
            _log.Append(Stretch(seed));
            Run(_owner, _standby);
            _clock.Advance(TimeSpan.FromMinutes(2));
            Assert.DoesNotContain(_standby.Task.Graphs, graph => graph.IsRestored);
        }

        _standby.Memory.Review([], ownIndexBytes: 0);
        Run(_standby);
        Assert.Equal(new Warmth(Warm: 1, Warming: 0, LeftOut: 0), Warmth);
        TakeOver(Stretch(seed: 6));
        _log.AssertVerifies();
    }

    [Fact]
    public void When_the_heap_outgrows_its_limit_a_warm_graph_leaves_it_and_loses_no_change()
    {
        _log.Append([.. Opening(), .. Stretch(seed: 1)]);
        Run(_owner, _standby);
        _log.Append(Stretch(seed: 2));
        Run(_standby);
        var outgrown = new StandbyMemory(Options with { Limits = Options.Limits with { StandbyHeapBytes = 1 } });
        outgrown.Review([.. _standby.Task!.Follower!.Graphs.Kept], ownIndexBytes: 0);
        Run(_standby);
        Assert.DoesNotContain(_standby.Task.Graphs, graph => graph.IsRestored);

        TakeOver(Stretch(seed: 3));
        Assert.Equal(Replays.Replay(_log, "g", NoSettings, Core.EngineOptions.Default).Count(), _log.Snapshots().Count);
        _log.AssertVerifies();
    }

    [Fact]
    public void A_graph_that_another_engine_version_publishes_is_left_alone_and_taken_over_from_its_last_result()
    {
        _log.Append([Configure("k=2 max-index-memory=64KB"), .. Stretch(seed: 1)]);
        Run(_standby);
        Outputs[] outputs = [.. Replays.Replay(_log, "g", NoSettings, Core.EngineOptions.Default)];
        _broker.Write(outputs.Select(each => each.Change).OfType<SeedSetChanged>().Select(change =>
            _log.Entry(Topic.SeedSetChanged, "g", Codec.Encode(Topic.SeedSetChanged, change with { engine = 1 }))));
        _broker.Write(outputs.Select(each => each.Snapshot).Select(snapshot =>
            _log.Entry(Topic.InfluenceSnapshots, "g", Codec.Encode(Topic.InfluenceSnapshots, snapshot with { engine = 1 }))));
        Run(_standby);
        Assert.Equal((new Warmth(Warm: 0, Warming: 0, LeftOut: 1), 1), (Warmth, Said("another engine version")));

        TakeOver(Stretch(seed: 2));
        Assert.Equal(Enumerable.Range(1, _log.Snapshots().Count), _log.Snapshots().Select(snapshot => (int)snapshot.sequence));
        _log.AssertVerifies();
    }

    private FaultyClient Client() => new(_broker, new Random(1), () => Fault.None);

    private int Said(string text) => _said.Lines.Count(line => line.Contains(text, StringComparison.Ordinal));

    private void Run(params SteppedWorker[] workers)
    {
        foreach (SteppedWorker worker in workers)
            worker.RunFor(_clock, TimeSpan.FromSeconds(10), steps: 300);
    }

    private void TakeOver(IEnumerable<GraphChange> changes)
    {
        PartitionTask follower = _standby.Task!;
        _standby.Standby = false;
        _standby.StepPartition();
        Assert.True(follower.Leads);
        _log.Append(changes);
        Run(_standby);
    }
}
