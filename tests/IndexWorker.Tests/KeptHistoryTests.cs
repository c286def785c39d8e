using Influence.Core;
using Influence.EventLog;
using Influence.IndexWorker.Checkpoints;
using Influence.Records;
using Influence.Tests;
using Microsoft.Extensions.Logging.Abstractions;
using static Influence.IndexWorker.Tests.Script;

namespace Influence.IndexWorker.Tests;

public sealed class KeptHistoryTests : IDisposable
{
    private const int ChangesPerDay = 12;

    private static readonly DateTime First = new(2020, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    private readonly TestLog _test = TestLog.Create(LogKind.Sqlite);
    private readonly IEventLog _log;

    public KeptHistoryTests() => _log = _test.Open();

    public void Dispose() => _test.Dispose();

    [Fact]
    public void Daily_compaction_keeps_that_much_history_and_one_snapshot_for_each_older_day()
    {
        using var whole = TestLog.Create(LogKind.Sqlite);
        IEventLog expected = whole.Open();
        GraphChange[] opening = [Configure("k=2 every=3 window=2d"), Link("x", "y", "idle"), Mark(Ops.Tick, graph: "idle")];
        expected.Append([.. opening, .. Days(0, 6)]);
        expected.RunToEnd();
        _log.Append(opening);
        long[] thinned = [0, 0, 2, 3, 3, 3];
        for (int day = 0; day < 6; day++)
        {
            _log.Append(Days(day, 1));
            Assert.Equal(thinned[day], Compact(_log, today: day + 1, keepDays: 2).Thinned);
        }

        AssertVerifies(beginsAt: 48, snapshots: 8);
        Assert.Equal([1, 5, 9, 13, .. Enumerable.Range(16, 9)], _log.Snapshots().Select(snapshot => (int)snapshot.sequence));
        Assert.Subset(expected.OutputBytes().ToHashSet(), _log.OutputBytes().ToHashSet());
        Assert.Equal(expected.SeedSets().Count, _log.SeedSets().Count);
        Assert.Equal(EdgesAt(expected, 50), EdgesAt(_log, 50));
        Assert.Contains("begins at position 48", Assert.Throws<LogAddressException>(() => EdgesAt(_log, 47)).Message);
        Assert.Single(Ledger().Bases["g"]);
        var status = new LogStatus(_log, TimeProvider.System).Of(0, Cancellation);
        Assert.Equal([24L, 1L], status.Graphs.Select(graph => graph.LastResult!.sequence));

        new Compactor(_log, new WorkerOptions(), NullLogger.Instance).Run(Cancellation);
        Assert.Empty(Ledger().Bases);
    }

    [Fact]
    public void History_begins_at_the_last_evaluation_before_the_cut()
    {
        _log.Append([Configure("k=2 every=5"), .. Days(0, 2)]);
        Compact(_log, today: 2, keepDays: 1);
        AssertVerifies(beginsAt: 10, snapshots: 3);
    }

    [Fact]
    public void History_since_a_compaction_that_kept_none_is_kept_too()
    {
        _log.Append([Configure("k=2 every=3"), .. Days(0, 1)]);
        Compact(_log, today: 1, keepDays: null);
        for (int day = 1; day < 3; day++)
        {
            _log.Append(Days(day, 1));
            Compact(_log, today: day + 1, keepDays: 90);
        }

        AssertVerifies(beginsAt: 12, snapshots: 8);
    }

    [Fact]
    public void A_kill_at_any_write_loses_nothing_and_a_log_that_cannot_be_thinned_drops_its_oldest_snapshots()
    {
        _log.Append([Configure("k=2 every=3"), .. Days(0, 4)]);
        Compact(_log, today: 4, keepDays: 3);
        int writes = 0;
        for (bool finished = false; !finished; writes++)
        {
            Assert.True(writes < 20);
            try
            {
                Compact(new DyingLog(_log, writes), today: 4, keepDays: 1);
                finished = true;
            }
            catch (IOException)
            {
                _log.RunToEnd();
            }

            Verdict verdict = Replays.Verify(_log, "g", EngineOptions.Default);
            Assert.Null(verdict.Difference);
            Assert.InRange(verdict.Snapshots, 4, 12);
        }

        Assert.True(writes > 3);
        AssertVerifies(beginsAt: 36, snapshots: 4);
        Assert.Equal(12, _log.Snapshots()[0].sequence);
        Assert.Single(Ledger().Bases["g"]);
    }

    [Fact]
    public void An_erasure_takes_the_history_before_it_and_no_more()
    {
        _log.Append([Configure("k=2 every=3"), Link("quillon", "v1"), Mark(Ops.Tick), .. Days(0, 2)]);
        Compact(_log, today: 2, keepDays: 1);
        Assert.True(EdgesAt(_log, 13).Contains("quillon", StringComparison.Ordinal));

        _log.Append([Link("a", "b", "other"), Mark(Ops.Erase) with { id = "quillon" }, Mark(Ops.Tick, graph: "other")]);
        _log.Append([.. Days(2, 1), Link("b", "c", "other"), Mark(Ops.Tick, graph: "other")]);
        Compaction done = Compact(_log, today: 3, keepDays: 90);

        Assert.Equal((true, 0, 0), (done.ShortenedByErasure, done.ErasuresHeldBack, done.Thinned));
        AssertVerifies(beginsAt: 26, snapshots: 4);
        Assert.Equal(1, Replays.Verify(_log, "other", EngineOptions.Default).Snapshots);
        Assert.Equal(26, Assert.Single(Ledger().Bases["g"]).Manifest!.position);
        Assert.DoesNotContain("quillon", EdgesAt(_log, 26));
        Assert.DoesNotContain(
            Topic.All.SelectMany(topic => _log.ReadAll(topic, 0, Cancellation)),
            record => record.Value.AsSpan().IndexOf("quillon"u8) >= 0);
    }

    [Fact]
    public void An_erasure_that_a_halted_graph_keeps_in_history_is_reported()
    {
        _log.Append([.. Days(0, 1), Mark("from-the-future", graph: "other"), Mark(Ops.Erase) with { id = "v1" }]);
        Compaction done = Compact(_log, today: 1, keepDays: 90);
        Assert.Equal((1, "other"), (done.ErasuresHeldBack, done.HeldBackBy));
    }

    [Fact]
    public void A_rescue_goes_with_the_last_record_that_it_holds_for()
    {
        _log.Append([Configure("k=2 every=3"), .. Days(0, 2)]);
        _log.RunToEnd();
        _log.Append([Decided(1, until: 13), Decided(2, until: 14)], Cancellation);
        Assert.Equal(13, Compact(_log, today: 2, keepDays: 1).Start);
        Assert.Equal(2, Assert.Single(Ledger().Rescues.Decided).Id);

        static LogEntry Decided(int id, long until) =>
            new Rescue("g", id, [], Skip: false) { Holds = new Rescue.Span(1, until, id) }.Entry(0);
    }

    [Fact]
    public void A_window_is_refused_only_if_it_reaches_back_to_what_had_expired()
    {
        GraphChange[] feed = [Configure("k=2 every=3 window=1d"), .. Days(0, 6)];
        _log.Append(feed);
        Compact(_log, today: 6, keepDays: 2);
        foreach (string window in (string[])["12h", "1d", "3d"])
            Assert.Equal(History.GraphOf(feed, Window(window)).Graph.Edges(), Under(window).Graph.Edges());
        Assert.NotEmpty(Replays.Replay(_log, "g", Window("1d"), EngineOptions.Default).ToList());

        foreach (string window in (string[])["4d", "forever"])
        {
            Assert.Contains("up to 2020-01-03T22:00:00Z", Assert.Throws<LogAddressException>(() => Under(window)).Message);
            Assert.Throws<LogAddressException>(() => History.PartsAt(_log, "g", at: null, Window(window), Cancellation));
            Assert.Throws<LogAddressException>(() => Replays.Replay(_log, "g", Window(window), EngineOptions.Default).First());
        }
    }

    [Theory]
    [InlineData("forever", false)]
    [InlineData("30d", false)]
    [InlineData("1d", true)]
    public void What_expired_under_an_earlier_window_is_missing_too(string earlier, bool missing)
    {
        GraphChange[] feed = [Configure($"k=2 every=3 window={earlier}"), .. Days(0, 3), Configure("window=20d")];
        _log.Append(feed);
        Compact(_log, today: 3, keepDays: null);
        if (missing)
            Assert.Throws<LogAddressException>(() => Under("10d"));
        else
            Assert.Equal(History.GraphOf(feed, Window("forever")).Graph.Edges(), Under("forever").Graph.Edges());
    }

    private static Dictionary<string, string> Window(string window) => new() { ["window"] = window };

    private static IEnumerable<GraphChange> Days(int from, int count) =>
        Enumerable.Range(from * ChangesPerDay, count * ChangesPerDay).Select(number => Link($"v{number % 7}", $"w{number}") with
        {
            op = Ops.Interact,
            time = First.AddHours(2 * number),
            ingestTime = First.AddHours(2 * number),
        });

    private static Compaction Compact(IEventLog log, int today, int? keepDays)
    {
        var compactor = new Compactor(log, new WorkerOptions(), NullLogger.Instance)
        {
            Keep = keepDays is { } days ? TimeSpan.FromDays(days) : null,
            Clock = new StoppedClock(First.AddDays(today).AddMinutes(-1)),
        };
        return compactor.Run(Cancellation).Single();
    }

    private static string EdgesAt(IEventLog log, long position) =>
        string.Join(' ', History.GraphAt(log, "g", new Moment(position, null), NoSettings, Cancellation).Graph.Edges());

    private GraphState Under(string window) => History.GraphAt(_log, "g", at: null, Window(window), Cancellation);

    private PartitionLedger Ledger() => PartitionLedger.Read(_log, 0, Cancellation);

    private void AssertVerifies(long beginsAt, long snapshots)
    {
        Verdict verdict = Replays.Verify(_log, "g", EngineOptions.Default);
        Assert.Equal((null, beginsAt, snapshots), (verdict.Difference, verdict.BeginsAt, verdict.Snapshots));
    }

    /// <summary>Like Kafka it can drop only a prefix. It fails after so many writes.</summary>
    private sealed class DyingLog(IEventLog log, int writes) : IEventLog
    {
        private int _left = writes;

        public int Partitions => log.Partitions;

        public RecordCodec Codec => log.Codec;

        public int MaxValueBytes => log.MaxValueBytes;

        public void Append(IReadOnlyList<LogEntry> entries, CancellationToken cancellation) =>
            Write(() => log.Append(entries, cancellation));

        public void Truncate(Topic topic, int partition, long before) => Write(() => log.Truncate(topic, partition, before));

        public OffsetRange Range(Topic topic, int partition) => log.Range(topic, partition);

        public ILogReader Read(Topic topic, int partition, long fromOffset) => log.Read(topic, partition, fromOffset);

        public IMembership Join(IPartitionOwner owner) => log.Join(owner);

        public void Dispose()
        {
        }

        private void Write(Action write)
        {
            if (_left-- <= 0)
                throw new IOException("Killed.");
            write();
        }
    }
}
