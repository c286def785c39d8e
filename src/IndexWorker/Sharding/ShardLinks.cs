using Influence.Core.Sharding;

namespace Influence.IndexWorker.Sharding;

/// <summary>A home's links to its shards. Its replica and its evaluator use them in turns.</summary>
internal sealed class ShardLinks(ShardMap map, ShardLink[] links)
{
    public ShardMap Map => map;

    public IReadOnlyList<ShardLink> All => links;

    /// <summary>Whoever calls a shard, or changes what would restore one, holds this.</summary>
    public Lock Turn { get; } = new();

    public int PlaceOf(int shard) => shard - links[0].Number;

    /// <summary>Has the shards work side by side, and waits for them all.</summary>
    public T[] Each<T>(Func<ShardLink, Task<T>> exchange)
    {
        lock (Turn)
            return Task.WhenAll(links.Select(exchange)).GetAwaiter().GetResult();
    }
}
