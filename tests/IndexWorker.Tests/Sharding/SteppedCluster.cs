using Influence.EventLog;
using Influence.IndexWorker.Tests.Simulation;
using Influence.Records;
using static Influence.IndexWorker.Tests.Script;

namespace Influence.IndexWorker.Tests.Sharding;

/// <summary>
/// The graph "g" on a log of seven partitions in memory, with a worker for its own partition and shards on the others.
/// </summary>
internal sealed class SteppedCluster
{
    private readonly MemoryBroker _broker = new(transactional: true, partitions: 7);
    private readonly Random _random = new(1);

    public SteppedCluster()
    {
        Log = Connect();
        Network = new FaultyNetwork(Connect, _random);
    }

    public FaultyClient Log { get; }

    public FaultyNetwork Network { get; }

    public Transcript Transcript { get; } = new();

    public int Home => Log.PartitionOf("g");

    public MemoryPartition Chunks => _broker[Topic.CheckpointChunks][Home];

    public static SteppedCluster After(IEnumerable<GraphChange> changes, int shards) =>
        new SteppedCluster().Run([Configure($"shards={shards}"), .. changes]);

    /// <summary>A worker that is killed is followed by another.</summary>
    public SteppedCluster Run(IEnumerable<GraphChange> changes, Action<SteppedWorker>? atEnd = null)
    {
        Log.Append(changes);
        var options = new WorkerOptions { UntilEnd = true, Limits = new(RecordsPerCheckpoint: 60) };
        for (bool finished = false; !finished;)
        {
            using var worker = new SteppedWorker(Connect(), options, new HandClock(), Transcript, Home, Network);
            finished = TryFinish(worker);
            if (finished)
                atEnd?.Invoke(worker);
        }

        return this;
    }

    /// <summary>Every record that the graph has published, but for the setting of shards in snapshots.</summary>
    public List<string> Outputs() =>
    [
        .. from topic in OutputRecords.Topics.Append(Topic.Labels).Where(topic => topic != Topic.DeadLetters)
           from record in _broker[topic][Home].Records
           select $"{topic} {record.Key} {Text(topic, record.Value)}",
        .. Log.Published<DeadLetter>(Topic.DeadLetters, "g").Select(letter => letter.reason),
    ];

    private static string Text(Topic topic, byte[]? value)
    {
        if (topic != Topic.InfluenceSnapshots && topic != Topic.CampaignSnapshots)
            return Convert.ToBase64String(value ?? []);
        var snapshot = Codec.Decode<InfluenceSnapshot>(topic, value!);
        snapshot = snapshot with { settings = snapshot.settings.Where(setting => setting.Key != "shards").ToDictionary() };
        string encoded = Convert.ToBase64String(Codec.Encode(topic, snapshot));
        return $"{snapshot.sequence} {string.Join(' ', snapshot.statistics)} {encoded}";
    }

    private static bool TryFinish(SteppedWorker worker)
    {
        try
        {
            for (int step = 0; worker.Task?.Finished != true && !worker.Client.Crashed; step++)
            {
                Assert.True(step < 100_000, "The worker does not finish.");
                worker.StepAll();
            }
        }
        catch (CrashException)
        {
            return false;
        }

        if (!worker.Client.Crashed)
            Assert.All(worker.Task!.Graphs, graph => Assert.Null(graph.Halted));
        return !worker.Client.Crashed;
    }

    private FaultyClient Connect() => new(_broker, _random, () => Fault.None);
}
