using System.Diagnostics;

namespace Influence.Cli.Tests;

/// <summary>
/// Breaks a real cluster under a running deployment, and measures each recovery. docs/contributing.md says how to run it.
/// </summary>
public sealed class BrokerDrill(ITestOutputHelper report) : ToolTest
{
    private const int Partitions = 3;
    private static readonly TimeSpan LongestRecovery = TimeSpan.FromSeconds(10);

    private readonly string prefix = $"test-drill-{Guid.NewGuid():N}-";
    private readonly List<string> slow = [];

    [Fact]
    public void Results_flow_again_soon_after_each_failure_of_real_brokers()
    {
        Assert.SkipWhen(DrilledCluster.Brokers is null, "Set INFLUENCE_DRILL_BROKERS to three brokers that may be killed.");
        var cluster = new DrilledCluster();
        string[] log = ["--log", $"kafka://{DrilledCluster.Brokers}", "--topic-prefix", prefix];
        string[] graphs = [.. Enumerable.Range(0, 6).Select(number => $"graph-{number}")];
        string[] layout = ["--partitions", $"{Partitions}", "--replication-factor", "3"];
        Succeed(["configure", "--graph", graphs[0], "--k", "3", .. layout, .. log]);
        Succeed(["configure", "--graph", graphs[1], "--shards", $"{Partitions}", .. log]);
        using var deployment = new Deployment(log, workerCount: 2, graphs);
        try
        {
            deployment.AwaitFreshResults();
            KillOneAtATime(cluster, deployment);
            FreezeOne(cluster, deployment);
            KillTogether(cluster, deployment, cluster.Ids[..2], TimeSpan.FromSeconds(40));
            KillTogether(cluster, deployment, cluster.Ids, TimeSpan.FromMinutes(3));
            deployment.Finish();
        }
        finally
        {
            report.WriteLine(deployment.Transcript);
        }

        foreach (string graph in graphs)
            report.WriteLine(Succeed(["replay", "--verify", "--graph", graph, .. log]).Output.TrimEnd());
        var statuses = Succeed(["status", "--json", .. log]).Objects.SelectMany(partition => partition["graphs"]!.AsArray());
        Assert.Equal(graphs.Select(_ => deployment.Fed), statuses.Select(graph => (long)graph!["position"]!));
        Assert.Contains($"Shards: {Partitions}.", deployment.Transcript);
        Assert.Empty(slow);
    }

    private void KillOneAtATime(DrilledCluster cluster, Deployment deployment)
    {
        for (int round = 0; round < 10; round++)
        {
            int partition = round % Partitions;
            var (role, broker) = (round % 4) switch
            {
                0 => ("a leader of the changes", cluster.LeaderOf($"{prefix}graph-changes", partition)),
                1 => ("the group's coordinator", cluster.GroupCoordinator($"{prefix}influence-workers")),
                2 => ("a transaction coordinator", cluster.TransactionCoordinator($"{prefix}influence-partition-{partition}")),
                _ => ("a leader of the snapshots", cluster.LeaderOf($"{prefix}influence-snapshots", partition)),
            };
            cluster.Kill(broker);
            Measure(cluster, deployment, $"SIGKILL of broker {broker}, {role}");
            cluster.Start(broker);
            AwaitWhole(cluster, deployment);
        }
    }

    private void FreezeOne(DrilledCluster cluster, Deployment deployment)
    {
        int broker = cluster.GroupCoordinator($"{prefix}influence-workers");
        var frozen = Stopwatch.StartNew();
        cluster.Freeze(broker);
        Measure(cluster, deployment, $"SIGSTOP of broker {broker}");
        deployment.Await(() => frozen.Elapsed > TimeSpan.FromSeconds(40));
        cluster.Thaw(broker);
        Measure(cluster, deployment, $"SIGCONT of broker {broker}");
        AwaitWhole(cluster, deployment);
    }

    private void KillTogether(DrilledCluster cluster, Deployment deployment, int[] brokers, TimeSpan time)
    {
        Array.ForEach(brokers, cluster.Kill);
        deployment.KeepRunning(time);
        Array.ForEach(brokers, cluster.Start);
        Measure(cluster, deployment, $"Restart of {brokers.Length} brokers after {time.TotalSeconds} s");
        AwaitWhole(cluster, deployment);
    }

    private void Measure(DrilledCluster cluster, Deployment deployment, string fault)
    {
        var clock = Stopwatch.StartNew();
        deployment.Await(() => cluster.Serves(prefix, inSync: 2));
        var available = clock.Elapsed;
        deployment.AwaitFreshResults();
        var recovery = clock.Elapsed - available;
        string line =
            $"{fault}: Kafka was available after {available.TotalSeconds:F1} s, and results {recovery.TotalSeconds:F1} s later.";
        report.WriteLine($"{DateTime.UtcNow:T} {line}");
        if (recovery > LongestRecovery)
            slow.Add(line);
    }

    private void AwaitWhole(DrilledCluster cluster, Deployment deployment)
    {
        deployment.Await(() => cluster.Serves(prefix, inSync: cluster.Ids.Length));
        deployment.AwaitReadiness(200);
        deployment.AwaitFreshResults();
    }
}
