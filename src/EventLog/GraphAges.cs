using Influence.Records;

namespace Influence.EventLog;

/// <summary>What a graph has at or after its partition's folded offset.</summary>
/// <param name="Since">The ingest time of its first record, if that has one.</param>
/// <param name="SeenSince">When that record was first seen here.</param>
/// <param name="LastEvent">The ingest time of its last edit.</param>
internal readonly record struct Unfolded(DateTime? Since, DateTime SeenSince, DateTime? LastEvent);

/// <summary>How fresh the results of a partition's graphs are. Whatever shows an age takes it from here.</summary>
/// <param name="State">Null until a worker has had the partition.</param>
/// <param name="Lag">How many records no worker has reported as folded.</param>
/// <param name="Waiting">The graphs that are known to have such records.</param>
/// <param name="SawAll">Whether the others are known to have none.</param>
internal sealed record GraphAges(PartitionState? State, long Lag, IReadOnlyDictionary<string, Unfolded> Waiting, bool SawAll)
{
    private readonly ShardWaits shardWaits = ShardWaits.In(State);

    /// <summary>The graphs that the owner has halted or has notes on, which may have no result yet.</summary>
    public IEnumerable<string> Noted =>
        GraphTimes.GraphsIn(State)
            .Union(State?.halted.Keys.AsEnumerable() ?? [])
            .Union(shardWaits.Graphs.Select(wait => wait.Graph))
            .Where(graph => graph.Length > 0);

    public bool IsNoted(string graph) => GraphTimes.IsIn(State, graph) || IsHalted(graph) || shardWaits.Of(graph) is not null;

    /// <summary>That of the oldest change that no result reflects: zero if there is none, null if that is unknown.</summary>
    public TimeSpan? Age(string graph, DateTime now)
    {
        bool waits = Waiting.TryGetValue(graph, out Unfolded unfolded);
        DateTime?[] times = [GraphTimes.In(State, graph).WaitingSince, unfolded.Since, shardWaits.Of(graph)?.Since];
        if (times.Min() is { } since)
            return since < now ? now - since : TimeSpan.Zero;
        return SawAll && !waits && !IsHalted(graph) ? TimeSpan.Zero : null;
    }

    /// <summary>A record without an ingest time is judged by when it was first seen.</summary>
    public bool IsWithin(TimeSpan limit, string graph, DateTime now) => Age(graph, now) is { } age
        ? age <= limit
        : SawAll && Waiting.TryGetValue(graph, out Unfolded unfolded) && now - unfolded.SeenSince <= limit;

    /// <summary>The shard that a live owner says the graph is waiting for, and why.</summary>
    public string? WaitsFor(string graph, DateTime now) => State.HasOwner(now) ? shardWaits.Of(graph)?.Shard : null;

    public DateTime? LastEvent(string graph)
    {
        DateTime?[] times = [GraphTimes.In(State, graph).LastEvent, Waiting.GetValueOrDefault(graph).LastEvent];
        return times.Max();
    }

    private bool IsHalted(string graph) => State?.halted.ContainsKey(graph) == true;
}
