using System.Text;
using Influence.Core;
using Influence.Core.Settings;
using Influence.EventLog;
using Influence.IndexWorker.Checkpoints;
using Influence.Records;
using Influence.Tests;
using Microsoft.Extensions.Logging.Abstractions;
using static Influence.IndexWorker.Tests.Script;

namespace Influence.IndexWorker.Tests.Sharding;

/// <summary>Compacting, erasing, rescuing and copying a sharded graph. The oracle is the same graph in one piece.</summary>
public sealed class UpkeepTests : IDisposable
{
    private const int ChangesPerDay = 12;

    private static readonly DateTime First = new(2020, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    private readonly List<TestLog> _tests = [];
    private readonly IEventLog _log;

    public UpkeepTests() => _log = NewLog(partitions: 3);

    private int Home => _log.PartitionOf("g");

    public void Dispose() => _tests.ForEach(test => test.Dispose());

    [Fact]
    public void Daily_compaction_keeps_at_least_that_much_history_on_a_few_bases()
    {
        string neighbour = Enumerable.Range(0, 99).Select(number => $"n{number}").First(name => _log.PartitionOf(name) == Home);
        _log.Append(Configure("k=2 every=3 shards=3") with { ingestTime = First });
        List<long> beginnings = [];
        List<string?> lengtheners = [];
        for (int day = 0; day < 8; day++)
        {
            _log.Append(Day(day).SelectMany(change => new[] { change, change with { graph = neighbour } }));
            Compaction done = Compact(today: day + 1, keepDays: 5);
            beginnings.Add(Verified(_log, "g").BeginsAt);
            lengtheners.Add(done.LengthenedBy);
        }

        // On day 6 the kept time begins with the very request for the first base, so that base is not yet old enough.
        Assert.Equal([0, 0, 0, 0, 0, 0, 0, 24], beginnings);
        Assert.Equal([null, null, null, null, null, "g", "g", "g"], lengtheners);
        Assert.Equal(24, Verified(_log, neighbour).BeginsAt);
        Assert.Equal(4, Ledger().Bases["g"].Count(pinned => pinned.IsSharded));
        Assert.Single(Ledger().Bases[neighbour]);
        List<GraphChange> feed = [.. Enumerable.Range(0, 8).SelectMany(Day)];
        var moment = new Moment(Position: 30, null);
        Assert.Equal(
            History.GraphUpTo(feed, moment, NoSettings).Graph.Edges(),
            ShardedGraph.At(_log, "g", moment, NoSettings, Cancellation)!.Edges());
    }

    [Theory]
    [InlineData(null)]
    [InlineData(90)]
    public void An_erased_id_leaves_every_section_of_every_checkpoint_and_base(int? keepDays)
    {
        const string Id = "forget-me";
        GraphChange[] mentions =
        [
            .. Enumerable.Range(0, 30).SelectMany(number => new[] { Link(Id, $"w{number}"), Link($"w{number}", Id) }),
            Link(Id, "w1") with { op = Ops.Block },
            Link("w2", "item") with { op = Ops.Adopt, id = Id, reference = $"at://{Id}/1" },
            Mark(Ops.Revoke) with { reference = $"at://{Id}/2" },
        ];
        _log.Append([Configure("k=2 shards=3") with { ingestTime = First }, .. Day(0), .. mentions]);
        Compact(today: 30, keepDays);
        Assert.All(Sections(), section => Assert.Contains(Id, section));

        _log.Append([Mark(Ops.Erase) with { id = Id }, .. Day(31)]);
        Assert.Equal(0, Compact(today: 32, keepDays).ErasuresHeldBack);

        Assert.Equal(keepDays is null ? 8 : 12, Sections().Count);
        Assert.All(Sections(), section => Assert.DoesNotContain(Id, section));
        Assert.Equal(Sections().Count, LiveChunks());
        Verified(_log, "g");
    }

    [Theory]
    [InlineData(1, "g")]
    [InlineData(2, "other")]
    [InlineData(4, "g")]
    public void A_copy_of_a_compacted_graph_goes_on_alike_on_any_number_of_partitions(int partitions, string name)
    {
        List<GraphChange> feed = MixedFeed.Of(seed: partitions, length: 160);
        _log.Append([Configure("shards=3"), .. feed[..100]]);
        Compact(today: 1, keepDays: null);
        _log.Append(feed[100..]);
        IEventLog destination = NewLog(partitions);

        new GraphCopy(_log, "g", destination) { Name = name }.Run(Cancellation);
        destination.RunToEnd();

        Assert.Equal(Results(InOnePiece([.. feed[..100], Mark(Ops.Tick), .. feed[100..]]), "g"), Results(destination, name));
        Assert.True(Verified(destination, name).Snapshots > 0);
        var ledger = PartitionLedger.Read(destination, destination.PartitionOf(name), Cancellation);
        Checkpoint newest = ledger.Checkpoints[name].First();
        Assert.Equal(Math.Min(3, partitions), CheckpointStore.SectionsOf(newest).ShardCount);
    }

    [Theory]
    [InlineData(1, 3)]
    [InlineData(3, 2)]
    [InlineData(3, 1)]
    public void A_rescue_skips_a_record_and_changes_the_count(int before, int after)
    {
        List<GraphChange> feed = MixedFeed.Of(seed: after, length: 120);
        _log.Append([Configure($"shards={before}"), .. feed[..60], Mark("from-the-future"), .. feed[60..]]);
        Assert.Single(_log.RunToEnd().Halted);

        Rescuing.Request(_log, "g", Configure($"shards={after}").settings!, skip: true, Cancellation);

        Assert.Empty(_log.RunToEnd().Halted);
        Assert.Equal(Results(InOnePiece(feed), "g"), Results(_log, "g"));
        Assert.Equal(after, CheckpointStore.SectionsOf(Ledger().Checkpoints["g"].First()).ShardCount);
        Verified(_log, "g");
    }

    [Theory]
    [InlineData("shards=2", "strategy=family-mia", "family-mia")]
    [InlineData("probability=learned", "shards=2", "learned")]
    [InlineData("k=2", "shards=4", "the log has 3")]
    public void A_rescue_that_shards_could_not_follow_is_refused_even_while_the_graph_is_halted(
        string logged, string asked, string cause)
    {
        _log.Append(Configure(logged), Mark("from-the-future"));

        var refusal = Assert.Throws<InvalidSettingException>(
            () => Rescuing.Request(_log, "g", Configure(asked).settings!, skip: true, Cancellation));

        Assert.Contains(cause, refusal.Message);
        Assert.Empty(Ledger().Rescues.Requested);
        Assert.Equal(2, Ledger().Held.End);
    }

    private static IEnumerable<GraphChange> Day(int day) => Enumerable.Range(day * ChangesPerDay, ChangesPerDay)
        .Select(number => Link($"v{number % 7}", $"w{number}") with { ingestTime = First.AddHours(2 * number) });

    private static Verdict Verified(IEventLog log, string graph)
    {
        Verdict verdict = Replays.Verify(log, graph, EngineOptions.Default);
        Assert.Null(verdict.Difference);
        return verdict;
    }

    /// <summary>Without the seeds, which a compaction clears of erased accounts.</summary>
    private static IEnumerable<(long, long, double)> Results(IEventLog log, string graph) =>
        log.Snapshots(graph).Select(snapshot => (snapshot.sequence, snapshot.position, snapshot.spread.estimate));

    private IEventLog InOnePiece(List<GraphChange> feed)
    {
        IEventLog log = NewLog(partitions: 1);
        log.Append(feed);
        log.RunToEnd();
        return log;
    }

    private IEventLog NewLog(int partitions)
    {
        _tests.Add(TestLog.Create(LogKind.Sqlite, partitions));
        return _tests[^1].Open();
    }

    private PartitionLedger Ledger() => PartitionLedger.Read(_log, Home, Cancellation);

    private int LiveChunks() => _log.ReadAll(Topic.CheckpointChunks, Home, Cancellation)
        .GroupBy(record => record.Key)
        .Count(records => records.Last().Value is not null);

    private List<string> Sections()
    {
        SectionStore store = new CheckpointStore(_log, Home).StoreOfSections(Cancellation);
        List<string> texts = [];
        foreach (Checkpoint checkpoint in Ledger().Checkpoints["g"].Concat(Ledger().Bases["g"]))
        {
            foreach (Section section in CheckpointStore.SectionsOf(checkpoint).All)
            {
                store.Open(checkpoint, section)(
                    reader => texts.Add(new StreamReader(reader.BaseStream, Encoding.Latin1).ReadToEnd()));
            }
        }

        return texts;
    }

    private Compaction Compact(int today, int? keepDays)
    {
        var compactor = new Compactor(_log, new WorkerOptions(), NullLogger.Instance)
        {
            Keep = keepDays is { } days ? TimeSpan.FromDays(days) : null,
            Clock = new StoppedClock(First.AddDays(today).AddMinutes(-1)),
        };
        return compactor.Run(Cancellation)[Home];
    }
}
