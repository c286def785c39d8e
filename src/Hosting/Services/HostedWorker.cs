using Influence.EventLog;
using Influence.IndexWorker;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace Influence.Hosting;

internal sealed record WorkerAdjustment(Func<WorkerOptions, WorkerOptions> Apply);

/// <summary>Runs a worker once the host has started, since it announces the port that the server got.</summary>
internal sealed class HostedWorker(
    IEventLog log,
    LocalWorker local,
    ApiAddress address,
    IOptions<InfluenceOptions> section,
    IEnumerable<WorkerAdjustment> adjustments,
    IHostApplicationLifetime lifetime,
    ILogger<Worker> logger) : LogService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var started = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        using (lifetime.ApplicationStarted.Register(started.SetResult))
            await started.Task.WaitAsync(stoppingToken);

        var options = section.Value.ForWorker(stoppingToken);
        foreach (var adjustment in adjustments)
            options = adjustment.Apply(options);
        options = options with { Address = options.Address ?? address.Find(), Token = section.Value.Token };
        using var shards = options is { Address: null, ShardEndpoint: null } ? LoopbackShards.Start(log, local, logger) : null;
        var worker = new Worker(log, options with { ShardEndpoint = options.ShardEndpoint ?? shards?.Endpoint }, logger);
        local.Worker = worker;
        await Task.Factory.StartNew(
            () => worker.Run(stoppingToken), stoppingToken, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }
}
