using Influence.Records;

namespace Influence.EventLog;

/// <param name="Shard">Which shard the graph waits for and why, in words.</param>
/// <param name="Since">When its owner began to say so.</param>
internal sealed record NotedWait(string Graph, string Shard, DateTime Since);

/// <summary>What a partition's owner notes in its state of the graphs that wait for a shard.</summary>
/// <param name="OthersFolded">The folded offset of all the other graphs.</param>
internal sealed record ShardWaits(IReadOnlyList<NotedWait> Graphs, long OthersFolded)
{
    public const int MostListed = 100;

    private const string WaitPrefix = "@shard-wait/";
    private const string OthersKey = "@others-folded";
    private const int LongestText = 300;

    public static ShardWaits None { get; } = new([], 0);

    public static ShardWaits In(PartitionState? state)
    {
        if (state is null || !state.outputOffsets.TryGetValue(OthersKey, out long othersFolded))
            return None;
        List<NotedWait> waits = [];
        foreach ((string key, long time) in state.outputOffsets)
        {
            if (!key.StartsWith(WaitPrefix, StringComparison.Ordinal) || key.Split('/', 3) is not [_, var shard, var graph])
                continue;
            DateTime? since = TypedTimes.Read("timestamp-millis", time);
            waits.Add(new NotedWait(graph, Uri.UnescapeDataString(shard), since ?? state.time));
        }

        return new ShardWaits(waits, othersFolded);
    }

    public NotedWait? Of(string graph) => Graphs.FirstOrDefault(wait => wait.Graph == graph);

    public void WriteTo(Dictionary<string, long> notes)
    {
        if (Graphs.Count > 0)
            notes[OthersKey] = OthersFolded;
        foreach ((string graph, string shard, DateTime since) in Graphs)
        {
            string text = Uri.EscapeDataString(string.Concat(shard.EnumerateRunes().Take(LongestText)));
            notes[$"{WaitPrefix}{text}/{graph}"] = (since - DateTime.UnixEpoch).Ticks / TimeSpan.TicksPerMillisecond;
        }
    }
}
