using System.Diagnostics;
using System.Globalization;
using Influence.Client;
using Influence.EventLog;
using Influence.Records;
using Influence.Tests;

namespace Influence.Bench;

/// <summary>
/// Loads Bluesky-like follows with k = 50 at default settings: on one worker, on one under a heap limit, and on four shards whose
/// workers each have that limit, as <c>compact</c> and <c>export</c> then do. Takes how many follows.
/// </summary>
internal sealed class ShardBenchmark : IDisposable
{
    private const int Shards = 4;

    /// <summary>The heap limit, as a share of the single worker's peak memory.</summary>
    private const double LimitShare = 0.4;

    private readonly TestLog _test = TestLog.Create(LogKind.Sqlite, Shards);
    private readonly IEventLog _log;
    private readonly int _follows;
    private readonly long? _heapLimit;
    private readonly Stopwatch _load;
    private readonly WorkerProcess[] _workers;

    private ShardBenchmark(int follows, int shards, long? heapLimit)
    {
        _log = _test.Open();
        _follows = follows;
        _heapLimit = heapLimit;
        GeneratedFeed.Log(_log, "follows", follows, new() { ["k"] = "50", ["shards"] = $"{shards}" });
        _load = Stopwatch.StartNew();
        string[] options = ["--urls", "http://127.0.0.1:0"];
        _workers = [.. Enumerable.Range(0, shards).Select(_ => new WorkerProcess(_test.Options.Address, options, heapLimit))];
    }

    public static void Run(string[] args)
    {
        int follows = int.Parse(args.ElementAtOrDefault(0) ?? "30000000", provider: null);
        Cost whole = Measure(follows, shards: 1, heapLimit: null) ?? throw new InvalidOperationException("One worker failed.");
        long limit = (long)(whole.PeakBytes * LimitShare);
        Measure(follows, shards: 1, limit);
        Cost sharded = Measure(follows, Shards, limit) ?? throw new InvalidOperationException("The shards failed.");
        Console.WriteLine(
            $"The largest of {Shards} peaks at {(double)sharded.PeakBytes / whole.PeakBytes:P0} of one worker's memory, " +
            $"and they take {sharded.Seconds / whole.Seconds:F2} times as long. " +
            $"The seeds are {(sharded.Seeds.SequenceEqual(whole.Seeds) ? "the same" : "NOT the same")}.");
    }

    public void Dispose()
    {
        Array.ForEach(_workers, worker => worker.Dispose());
        _test.Dispose();
    }

    private static Cost? Measure(int follows, int shards, long? heapLimit)
    {
        string limit = heapLimit is null ? "" : $", heap limit {heapLimit / 1e6:N0} MB";
        Console.WriteLine($"{follows:N0} follows on {shards}{limit}:");
        using var benchmark = new ShardBenchmark(follows, shards, heapLimit);
        return benchmark.AwaitLoad();
    }

    /// <summary>The load is over when its last result is published.</summary>
    private Cost? AwaitLoad()
    {
        using var results = Subscriber.ToSnapshots(_log, [GeneratedFeed.Graph], fromStart: true);
        InfluenceSnapshot? last = null;
        for (; last?.position != _follows; Thread.Sleep(200))
        {
            if (_workers.Select(worker => worker.Failure).OfType<string>().FirstOrDefault() is { } failure)
            {
                Console.WriteLine($"  fails after {last?.position:N0} follows. {failure}");
                return null;
            }

            last = results.ReadToEnd(default).LastOrDefault() ?? last;
        }

        double seconds = _load.Elapsed.TotalSeconds;
        long[] peaks = [.. _workers.Select(worker => worker.Usage.PeakWorkingSet64).OrderDescending()];
        Console.WriteLine(
            $"  {seconds:F0} s, {_workers.Sum(worker => worker.Usage.TotalProcessorTime.TotalSeconds):F0} processor s; " +
            $"peaks of {string.Join(", ", peaks.Select(peak => $"{peak / 1e6:N0}"))} MB; " +
            $"{last.vertices:N0} accounts, {last.sequence} evaluations");
        if (_workers.Length > 1)
        {
            ReportTraffic(last.sequence);
            ReportCommand("compact");
            ReportCommand("export");
        }

        return new Cost(seconds, peaks[0], [.. last.seeds.Select(seed => seed.id)]);
    }

    /// <summary>That of the load, and then that of evaluations after 100 more follows each.</summary>
    private void ReportTraffic(long evaluations)
    {
        const int Batches = 5;
        const int Batch = 100;
        (double waves, double bytes) = Traffic();
        Console.WriteLine(
            $"  for each evaluation of the load: {waves / evaluations:N0} waves, {bytes / evaluations / 1e6:N1} MB");
        using var results = Subscriber.ToSnapshots(_log, [GeneratedFeed.Graph], fromStart: true);
        for (int batch = 0; batch < Batches; batch++)
        {
            int end = _follows + ((batch + 1) * Batch);
            var time = Stopwatch.StartNew();
            GeneratedFeed.LogMoreFollows(_log, _follows, end - Batch, Batch);
            _workers[0].Await(() => results.ReadToEnd(default).Any(snapshot => snapshot.position == end));
            time.Stop();
            (double newWaves, double newBytes) = Traffic();
            Console.WriteLine(
                $"  {Batch} more: {newWaves - waves:N0} waves, {(newBytes - bytes) / 1e3:N0} kB, {time.ElapsedMilliseconds} ms");
            (waves, bytes) = (newWaves, newBytes);
        }
    }

    private void ReportCommand(string command)
    {
        string script = $"DOTNET_GCHeapHardLimit={_heapLimit:X} exec \"$0\" {command} --log \"$1\" >/dev/null";
        var process = new TimedProcess("/bin/sh", "-c", script, TimedProcess.ToolPath, _test.Options.Address);
        process.Run();
        long peak = _workers.Max(worker => worker.Usage.PeakWorkingSet64);
        Console.WriteLine($"  {command}: {process}; the largest worker has now peaked at {peak / 1e6:N0} MB");
    }

    private (double Waves, double Bytes) Traffic()
    {
        // The exporter repeats its last answer for 300 ms.
        Thread.Sleep(500);
        using var client = new HttpClient();
        string home = PartitionStates.Read(_log, _log.PartitionOf(GeneratedFeed.Graph), default)!.address!;
        string[] lines = client.GetStringAsync(new Uri(new Uri(home), "metrics")).GetAwaiter().GetResult().Split('\n');
        return (Sum("influence_shard_waves_total"), Sum("influence_shard_traffic_bytes_total"));

        double Sum(string metric) => lines
            .Where(line => line.StartsWith(metric, StringComparison.Ordinal))
            .Sum(line => double.Parse(line.Split("} ")[1].Split(' ')[0], CultureInfo.InvariantCulture));
    }

    private sealed record Cost(double Seconds, long PeakBytes, string[] Seeds);
}
