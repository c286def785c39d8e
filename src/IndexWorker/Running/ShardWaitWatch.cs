using Influence.EventLog;

namespace Influence.IndexWorker.Running;

/// <summary>Finds the graphs of a partition that wait for a shard, and how far the others have got without them.</summary>
internal static class ShardWaitWatch
{
    /// <param name="read">Every record before this has been offered to its graph.</param>
    /// <param name="before">What was found last, which knows since when each has waited.</param>
    public static ShardWaits Look(IReadOnlyList<GraphTask> graphs, long read, ShardWaits before, DateTime now)
    {
        List<NotedWait> waits = [];
        long othersFolded = read;
        foreach (GraphTask graph in graphs.Where(graph => graph.Halted is null))
        {
            if (waits.Count < ShardWaits.MostListed && graph.ShardWait is { } wait)
                waits.Add(new NotedWait(graph.Name, wait.ToString(), before.Of(graph.Name)?.Since ?? now));
            else
                othersFolded = Math.Min(othersFolded, graph.PendingFrom);
        }

        return waits.Count == 0 ? ShardWaits.None : new ShardWaits(waits, othersFolded);
    }
}
