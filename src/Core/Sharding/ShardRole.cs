namespace Influence.Core.Sharding;

/// <summary>
/// Makes a graph one shard. It holds the edges into its own accounts. Blocks, suspensions, revocations and adoptions bear on the
/// edges of any shard, so each has all of those. It has no costs, values or profiles.
/// </summary>
internal sealed class ShardRole(ShardMap map, int number)
{
    public ShardMap Map => map;

    public int Number => number;

    /// <summary>Whether it is the one that counts what all shards have.</summary>
    public bool IsFirst { get; } = number == map.Shards[0];

    /// <summary>Whether another shard has a support under the reference of the change in hand.</summary>
    public bool ReferenceIsElsewhere { get; set; }

    public bool Holds(string target) => map.ShardOf(target) == number;
}
