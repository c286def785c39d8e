using System.Text.Json.Nodes;
using Influence.EventLog;
using Influence.Ingest.Generation;
using Influence.Records;
using Influence.Tests;

namespace Influence.Cli.Tests;

public sealed class ShardKillTests : ToolTest
{
    private const string Graph = "default";
    private const int Partitions = 3;
    private const int Slice = 40;

    private readonly Random random = new(1);
    private readonly List<ToolProcess> workers = [];
    private readonly List<GraphChange> fed = [];

    [Theory]
    [InlineData(LogKind.Sqlite)]
    [InlineData(LogKind.Kafka)]
    public void Kills_of_the_home_and_of_shards_across_changes_of_their_count_leave_the_outputs_of_one_shard(LogKind kind)
    {
        Assert.SkipUnless(SlowTests.AreWanted, SlowTests.LeftOut);
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It needs signals.");
        using var test = TestLog.Create(kind, Partitions);
        Assert.SkipWhen(test.IsMock, "It needs a broker that can fence.");
        int kills = LongTests.AreWanted ? 12 : 2;
        var log = test.Open();
        using var slices = new SocialFeed(300, 1_000_000).Generate().Chunk(Slice).GetEnumerator();
        Feed(log, [Configure("k=3 rate=2 every=30 min-gain=0 shards=3")]);
        try
        {
            for (int kill = 0; kill < kills; kill++)
            {
                StartWorkers(test, kind);
                FeedOn(log, slices);
                AwaitAll(log, Partitions);
                if (kill % 3 == 1)
                    Feed(log, [Configure(kill % 2 == 1 ? "shards=2" : "shards=3")]);
                FeedOn(log, slices);
                Thread.Sleep(random.Next(200));

                // In turn the home, the shard that holds most, and the other.
                KillOwnerOf(log, (log.PartitionOf(Graph) + kill) % Partitions);
            }

            // The last stays dead, so that its shard has to move.
            FeedOn(log, slices);
            Feed(log, [new GraphChange { graph = Graph, op = Ops.Tick }]);
            AwaitAll(log, owners: 1);
            Assert.All(workers, worker => Assert.Equal(0, worker.Terminate()));
        }
        finally
        {
            workers.ForEach(worker => worker.Dispose());
        }

        Assert.StartsWith("Verified", Succeed(["replay", "--verify", .. On(test)]).Output);
        AssertEqualsOnePiece(test);
    }

    private static GraphChange Configure(string settings) => new()
    {
        graph = Graph,
        op = Ops.Configure,
        settings = settings.Split(' ').Select(setting => setting.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]),
    };

    private static void Append(IEventLog log, IEnumerable<GraphChange> changes) => log.Append(
        [.. changes.Select(change => log.Entry(Topic.GraphChanges, Graph, log.Codec.Encode(Topic.GraphChanges, change)))],
        Cancellation);

    private void Feed(IEventLog log, GraphChange[] changes)
    {
        fed.AddRange(changes);
        Append(log, changes);
    }

    private void FeedOn(IEventLog log, IEnumerator<GraphChange[]> slices)
    {
        for (int count = 0; count < 4 && slices.MoveNext(); count++)
        {
            Feed(log, slices.Current);
            if (random.Next(5) == 0)
                Feed(log, [new GraphChange { graph = Graph, op = Ops.Checkpoint }]);
        }
    }

    /// <summary>
    /// On SQLite they get no address, since they need none. They never tick, so the feed alone decides the outputs.
    /// </summary>
    private void StartWorkers(TestLog test, LogKind kind)
    {
        string[] options = kind == LogKind.Sqlite
            ? ["--session-timeout-ms", "1500"]
            : ["--session-timeout-ms", "6000", "--urls", "http://127.0.0.1:0", "--token", "secret"];
        while (workers.Count < Partitions)
            workers.Add(new ToolProcess(["worker", "--threads", "1", "--tick-delay-ms", "3600000", .. options, .. On(test)]));
    }

    private ToolProcess? OwnerOf(IEventLog log, int partition)
    {
        string? owner = PartitionStates.Read(log, partition, Cancellation)?.owner;
        return workers.Find(worker => owner?.EndsWith($":{worker.Id}", StringComparison.Ordinal) == true);
    }

    /// <summary>Waits until so many live workers have partitions, and all that was fed is folded.</summary>
    private void AwaitAll(IEventLog log, int owners)
    {
        int home = log.PartitionOf(Graph);
        workers[0].Await(() => Owners().Count() >= owners && Folded() == log.Range(Topic.GraphChanges, home).End, everyMs: 100);

        long? Folded() => PartitionStates.Read(log, home, Cancellation)?.foldedOffset;

        IEnumerable<ToolProcess> Owners() =>
            Enumerable.Range(0, Partitions).Select(partition => OwnerOf(log, partition)).OfType<ToolProcess>().Distinct();
    }

    private void KillOwnerOf(IEventLog log, int partition)
    {
        ToolProcess? owner = null;
        workers[0].Await(() => (owner = OwnerOf(log, partition)) is not null);
        owner!.Kill();
        workers.Remove(owner);
        owner.Dispose();
    }

    private void AssertEqualsOnePiece(TestLog sharded)
    {
        // A log of one partition keeps the graph in one piece, whatever its setting.
        using var whole = TestLog.Create(LogKind.Sqlite);
        Append(whole.Open(), fed);
        Succeed(["worker", "--until-end", .. On(whole)]);
        string[] watch = ["watch", "--from-start", "--until-end", "--json"];
        foreach (string[] command in new[] { watch, [.. watch, "--snapshots"] })
        {
            JsonNode[] expected = Succeed([.. command, .. On(whole)]).Objects;
            Assert.True(expected.Length > 5);
            Assert.Equal(expected.Select(Text), Succeed([.. command, .. On(sharded)]).Objects.Select(Text));
        }

        static string Text(JsonNode output) => output.ToJsonString();
    }
}
