using System.Diagnostics;
using Influence.Client;
using Influence.EventLog;
using Influence.Records;
using Influence.Tests;

namespace Influence.Bench;

/// <summary>
/// The time from a partition moving to the first result of its new owner, after the last was killed: without a standby and with
/// one. The workers are processes at default settings, and changes trickle in throughout. Takes how many follows the graph has.
/// </summary>
internal sealed class StandbyBenchmark(TestLog test, long follows)
{
    private const int Takeovers = 3;
    private const int Sampled = 20_000;
    private const int ChangesPerSecond = 20;
    private static readonly TimeSpan Trickling = TimeSpan.FromSeconds(5);

    private readonly IEventLog _log = test.Open();

    private long _trickled;

    public static void Run(string[] args)
    {
        int count = int.Parse(args.ElementAtOrDefault(0) ?? "26000000", provider: null);
        using var test = TestLog.Create(LogKind.Sqlite);
        GeneratedFeed.Log(test.Open(), "follows", count, []);
        List<WorkerProcess> workers = [];
        using var stop = new CancellationTokenSource();
        try
        {
            new StandbyBenchmark(test, count).Measure(workers, stop);
        }
        finally
        {
            stop.Cancel();
            workers.ForEach(worker => worker.Dispose());
        }
    }

    private void Measure(List<WorkerProcess> workers, CancellationTokenSource stop)
    {
        GraphChange[] newest = NewestFollows();

        // As in a graph that has been running for a while, the load is in a checkpoint. A long tail would flatter the standby.
        Append(new GraphChange { graph = GeneratedFeed.Graph, op = Ops.Checkpoint });
        long loaded = _log.Range(Topic.GraphChanges, 0).End;
        workers.Add(new WorkerProcess(test.Options.Address, []));
        workers[0].Await(() => PartitionStates.Read(_log, 0, default)?.resumeOffset >= loaded);
        Task trickle = Task.Factory.StartNew(() => Trickle(newest, stop.Token), TaskCreationOptions.LongRunning);
        for (int round = 0; round <= Takeovers; round++)
        {
            bool standby = round > 0;
            var successor = new WorkerProcess(test.Options.Address, standby ? ["--standby"] : []);
            workers.Add(successor);
            if (standby)
                successor.Await(() => successor.IsWarm);
            Thread.Sleep(Trickling);
            string times = TakeOver(workers[^2], successor);
            Console.WriteLine($"{follows:N0} follows, {(standby ? "with" : "without")} a standby: {times}");
        }

        stop.Cancel();
        trickle.Wait();
    }

    /// <summary>The move is seen in the log's table of leases, so all that the new owner does counts.</summary>
    private string TakeOver(WorkerProcess owner, WorkerProcess successor)
    {
        long epoch = Epoch();
        owner.Kill();
        var sinceKill = Stopwatch.StartNew();
        using var results = Subscriber.ToSnapshots(_log, [GeneratedFeed.Graph], fromStart: true);
        InfluenceSnapshot newest = results.ReadToEnd(default).Last();
        long published = newest.sequence;
        successor.Await(() => Epoch() != epoch);
        double moved = sinceKill.Elapsed.TotalSeconds;
        long position = follows + Interlocked.Read(ref _trickled);

        successor.Await(() => Newest().sequence > published);
        double first = sinceKill.Elapsed.TotalSeconds - moved;
        successor.Await(() => Newest().position >= position);
        double current = sinceKill.Elapsed.TotalSeconds - moved;
        return $"the partition moves after {moved:F1} s; the first result comes {first:F2} s later, " +
            $"and one with every change up to the move {current:F2} s later";

        long Epoch() => test.Query("SELECT epoch FROM leases");

        InfluenceSnapshot Newest() => newest = results.ReadToEnd(default).LastOrDefault() ?? newest;
    }

    private GraphChange[] NewestFollows()
    {
        long end = _log.Range(Topic.GraphChanges, 0).End;
        return
        [
            .. _log.ReadRange(Topic.GraphChanges, 0, Math.Max(0, end - Sampled), end, default)
                .Select(record => _log.Codec.Decode<GraphChange>(Topic.GraphChanges, record.Value!))
                .Where(change => change.op == Ops.AddEdge),
        ];
    }

    /// <summary>Each has the account of one earlier follow and the follower of another, so the degrees stay as skewed.</summary>
    private void Trickle(GraphChange[] earlier, CancellationToken stop)
    {
        var random = new Random(1);
        for (int number = 1; !stop.WaitHandle.WaitOne(1000 / ChangesPerSecond); number++)
        {
            GraphChange follow = earlier[random.Next(earlier.Length)];
            Append(follow with
            {
                source = earlier[random.Next(earlier.Length)].source,
                reference = $"{follow.reference}.{number}",
                time = earlier[^1].time!.Value.AddSeconds((double)number / ChangesPerSecond),
                origin = null,
                ordinal = 0,
            });
            Interlocked.Increment(ref _trickled);
        }
    }

    private void Append(GraphChange change)
    {
        byte[] value = _log.Codec.Encode(Topic.GraphChanges, change with { ingestTime = DateTime.UtcNow });
        _log.Append([_log.Entry(Topic.GraphChanges, change.graph, value)], default);
    }
}
