using Influence.EventLog;
using Influence.IndexWorker.Running;
using Influence.IndexWorker.Sharding;
using Microsoft.Extensions.Logging;

namespace Influence.IndexWorker;

/// <summary>What a worker's partitions share. A test can supply the clock, and run each step itself.</summary>
/// <param name="Schedule">Runs a graph's step, later and on any thread.</param>
internal sealed record WorkerContext(
    IEventLog Log, WorkerOptions Options, ILogger Logger, WorkerMetrics Metrics, TimeProvider Clock, Action<Action> Schedule)
{
    /// <summary>How homes reach their shards.</summary>
    public required IShardNetwork Network { get; init; }

    public DateTime Now => Clock.GetUtcNow().UtcDateTime;
}
