using Microsoft.Extensions.Logging;

namespace Influence.Hosting;

internal static partial class HostingMessages
{
    [LoggerMessage(LogLevel.Information, "A feed has ended. Changes appended: {Appended}. Bad records skipped: {Skipped}.")]
    public static partial void Ingested(this ILogger logger, long appended, long skipped);

    [LoggerMessage(LogLevel.Warning, "This worker cannot listen on loopback, so no other can use its shards. {Cause}")]
    public static partial void TakesNoShardCalls(this ILogger logger, string cause);

    [LoggerMessage(LogLevel.Warning, "{Report}")]
    public static partial void FeedReports(this ILogger logger, string report);

    [LoggerMessage(LogLevel.Warning, "A feed has adoptions, but probabilities are fitted to them only under the rule 'learned'.")]
    public static partial void AdoptionsUnused(this ILogger logger);

    [LoggerMessage(LogLevel.Warning, "Graph '{Graph}' lacks {Count} of the accounts that are pinned or excluded.")]
    public static partial void Strangers(this ILogger logger, string graph, int count);

    [LoggerMessage(LogLevel.Warning, "The handler '{Handler}' holds its place and will try again.")]
    public static partial void HandlerWaits(this ILogger logger, string handler, Exception cause);

    [LoggerMessage(LogLevel.Warning, "The handler '{Handler}' goes on with the changes that the log still has.")]
    public static partial void HandlerMissesChanges(this ILogger logger, string handler, Exception cause);
}
