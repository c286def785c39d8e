using Influence.Core.Settings;
using Influence.EventLog;
using Influence.EventLog.Changes;
using Influence.IndexWorker.Replicas;
using Influence.Records;

namespace Influence.IndexWorker;

/// <summary>Tries a change on a graph as the log has it, so that a user hears at once what a worker would object to.</summary>
public static class CampaignChecks
{
    /// <param name="change">It starts, changes or ends a campaign.</param>
    /// <returns>
    /// The graph's <see cref="History.OutlineOf">outline</see>, with the campaign's settings after it. Null if that has ended,
    /// or the graph has halted.
    /// </returns>
    /// <exception cref="InvalidSettingException">A worker would set the change aside.</exception>
    public static GraphState? BeforeAppending(IEventLog log, GraphChange change, CancellationToken cancellation)
    {
        if (AtEnd(log, change.graph, cancellation) is not { } replica)
            return null;
        if (replica.Apply(Change.Of(change)).Fault is { } fault)
            throw new InvalidSettingException($"The campaign stays as it is: {fault.TrimEnd('.')}.");
        return replica.Campaigns.SettingsOf(change.kind!) is { } settings
            ? new GraphState(replica.Graph, settings, replica.Position)
            : null;
    }

    /// <summary>Checks that a graph's new settings would end none of its campaigns.</summary>
    /// <exception cref="InvalidSettingException">They would.</exception>
    public static void BeforeConfiguring(
        IEventLog log, string graph, IReadOnlyDictionary<string, string> named, CancellationToken cancellation)
    {
        // Only a strategy can rule out what a campaign sets, and the others are spared loading the graph.
        if (!named.ContainsKey("strategy") || AtEnd(log, graph, cancellation) is not { } replica)
            return;
        if (replica.Campaigns.Inherit(replica.LoggedSettings.With(named)) is { } clash)
            throw new InvalidSettingException($"{clash} Change or end the campaign first.");
    }

    /// <summary>Null for a graph that has halted. Its state cannot be known, which is no reason to refuse a change.</summary>
    private static Replica? AtEnd(IEventLog log, string graph, CancellationToken cancellation)
    {
        try
        {
            return History.OutlineReplayer(log, graph, cancellation).ToEnd();
        }
        catch (GraphHaltedException)
        {
            return null;
        }
    }
}
