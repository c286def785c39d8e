using Influence.IndexWorker.Running;
using Microsoft.Extensions.Logging.Abstractions;

namespace Influence.IndexWorker.Standbys;

/// <summary>What the partitions that a worker only follows share.</summary>
/// <param name="Metrics">Counts their work, which is no part of the worker's own.</param>
internal sealed record StandbyContext(StandbyMemory Memory, WorkerMetrics Metrics)
{
    /// <summary>Set while partitions of the worker's own are restoring, which come first.</summary>
    public bool Paused { get => Volatile.Read(ref field); set => Volatile.Write(ref field, value); }

    /// <summary>The halts and dead letters of a followed graph are its owner's to report.</summary>
    public WorkerContext Quiet(WorkerContext worker) => worker with { Logger = NullLogger.Instance, Metrics = Metrics };
}
