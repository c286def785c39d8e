using Influence.Cli.Printing;
using Influence.EventLog;
using Influence.Hosting;
using Influence.IndexWorker;

namespace Influence.Cli.Options;

/// <summary>Refuses a campaign that a graph does not have.</summary>
internal static class CampaignRemarks
{
    /// <summary>The graph under a campaign's settings.</summary>
    /// <param name="when">Words that follow the campaign's name in a refusal.</param>
    public static GraphState Under(GraphState state, string? campaign, string graph, string when = "")
    {
        if (campaign is null)
            return state;
        return state.Campaigns.TryGetValue(campaign, out var settings)
            ? state with { Settings = settings }
            : throw Unknown($"The graph '{graph}' has no campaign '{campaign}'{when}.", [.. state.Campaigns.Keys]);
    }

    /// <summary>One that has ended is known by its outputs. Only if there are none must a graph be loaded.</summary>
    /// <param name="graph">Null stands for any.</param>
    public static void RefuseUnknown(Invocation call, IEventLog log, string? graph, string campaign)
    {
        if (HasPublished(call, log, graph, campaign))
            return;
        HashSet<string> running = [];
        foreach (string each in graph is null ? GraphChecks.AllGraphs(log, call.Cancellation) : [graph])
            running.UnionWith(History.OutlineOf(log, each, call.Cancellation).Campaigns.Keys);
        if (!running.Contains(campaign))
            throw Unknown($"{(graph is null ? "The log" : $"The graph '{graph}'")} has no campaign '{campaign}'.", running);
    }

    private static bool HasPublished(Invocation call, IEventLog log, string? graph, string campaign) =>
        (graph is null ? Enumerable.Range(0, log.Partitions) : [log.PartitionOf(graph)])
            .SelectMany(partition => log.ReadAll(Topic.CampaignChanges, partition, call.Cancellation))
            .Any(record => CampaignKeys.TryParse(record.Key, out string? owner, out string? name)
                && name == campaign
                && owner == (graph ?? owner));

    private static UsageException Unknown(string absence, HashSet<string> others)
    {
        string advice = others.Count == 0
            ? "'influence configure --campaign NAME' starts one"
            : $"Give --campaign with one of {Wording.Ids([.. others.Order(StringComparer.Ordinal)])}";
        return new UsageException($"{absence} {advice}.");
    }
}
