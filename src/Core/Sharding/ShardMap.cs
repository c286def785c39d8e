using Influence.Core.Coins;

namespace Influence.Core.Sharding;

/// <summary>
/// Which shard holds the edges into each account. Shard 0 lies beside the graph's accounts and indexes, which take about as much
/// room as a quarter of the edges. So it gets a smaller part, and of four shards or more none. Checkpoints rest on this.
/// </summary>
internal readonly record struct ShardMap(int Count)
{
    private const int SlotsPerShard = 4;

    /// <summary>Those that hold edges.</summary>
    public int[] Shards => [.. Enumerable.Range(0, Count).Skip(SlotsOfFirst > 0 ? 0 : 1)];

    private int SlotsOfFirst => Math.Max(0, SlotsPerShard - Count);

    public int ShardOf(string target) => ShardOf(Hashes.OfId(target));

    public int ShardOf(ulong targetHash)
    {
        int slots = SlotsOfFirst + (SlotsPerShard * (Count - 1));
        int slot = (int)(((targetHash >> 32) * (ulong)slots) >> 32);
        return slot < SlotsOfFirst ? 0 : 1 + ((slot - SlotsOfFirst) / SlotsPerShard);
    }
}
