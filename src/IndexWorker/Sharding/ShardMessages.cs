using Microsoft.Extensions.Logging;

namespace Influence.IndexWorker.Sharding;

/// <summary>What a worker tells its operator about shards.</summary>
internal static partial class ShardMessages
{
    [LoggerMessage(LogLevel.Warning, "A shard of graph '{Graph}' is dropped, and will be restored: {Cause}")]
    public static partial void ShardDropped(this ILogger logger, string graph, string cause);

    [LoggerMessage(LogLevel.Warning, "Graph '{Graph}' waits for {Shard}.")]
    public static partial void WaitsForShard(this ILogger logger, string graph, ShardWait shard);

    [LoggerMessage(LogLevel.Information, "Graph '{Graph}' starts again from its checkpoint. Shards: {Shards}.")]
    public static partial void Resharded(this ILogger logger, string graph, int shards);
}
