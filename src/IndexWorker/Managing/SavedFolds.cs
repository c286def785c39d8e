using Influence.Core;
using Influence.EventLog;
using Influence.IndexWorker.Checkpoints;
using Influence.IndexWorker.Replicas;

namespace Influence.IndexWorker.Managing;

/// <summary>Looks into the checkpoints of a graph that may be halted, or damaged, and must be dealt with all the same.</summary>
internal static class SavedFolds
{
    /// <summary>An <see cref="Outline"/>, or null if none of them can be loaded.</summary>
    public static GraphFold? FirstWhole(
        IEventLog log, IEnumerable<Checkpoint> checkpoints, string graph, CancellationToken cancellation)
    {
        foreach (Checkpoint checkpoint in checkpoints)
        {
            try
            {
                var options = EngineOptions.Default with { Cancellation = cancellation };
                var fold = new GraphFold(Outline.Of(new Replica(graph)), options);
                new CheckpointStore(log, log.PartitionOf(graph)).Load(checkpoint, fold, Loading.Outline, cancellation);
                return fold;
            }
            catch (Exception unusable) when (unusable is InvalidDataException or GraphHaltedException)
            {
                // The next one may serve.
            }
        }

        return null;
    }
}
