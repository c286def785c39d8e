using Influence.Core.Graphs;
using Influence.Core.Settings;
using Influence.EventLog.Changes;

namespace Influence.IndexWorker.Replicas;

/// <param name="Time">In ticks.</param>
internal readonly record struct Interaction(string Source, string Target, long Time);

/// <summary>The clock's passing of a multiple of the horizon.</summary>
/// <param name="After">How many of the batch's interactions came before it.</param>
/// <param name="Start">That multiple, in ticks like the horizon.</param>
/// <param name="ByDegree">The top k by degree in the horizon before it.</param>
internal sealed record Turn(int After, long Start, long Horizon, string[] ByDegree)
{
    /// <summary>The same for each campaign that ran then, by its own k and exclusions.</summary>
    public required IReadOnlyDictionary<string, string[]> ByDegreeOfCampaigns { get; init; }

    /// <summary>The last multiple that the clock passes on its way to a time, or null if it passes none.</summary>
    public static long? Passed(DateTime time, DateTime? clock, GraphSettings settings)
    {
        if (settings.Horizon is not { Ticks: var horizon })
            return null;
        long start = Periods.Start(Periods.Number(time.Ticks, horizon), horizon);
        return start > clock?.Ticks ? start : null;
    }

    public static int RankingLength(GraphSettings settings, Campaigns campaigns) =>
        campaigns.Running.Select(campaign => campaign.Settings).Append(settings).Max(asked => asked.K + asked.Exclude.Count);

    /// <summary>The accounts with the highest degrees, best first, then by id.</summary>
    public static IEnumerable<KeyValuePair<string, int>> Best(IEnumerable<KeyValuePair<string, int>> degrees, int count) =>
        degrees.OrderByDescending(degree => degree.Value).ThenBy(degree => degree.Key, StringComparer.Ordinal).Take(count);

    public static Turn At(long start, string[] ranking, GraphSettings settings, Campaigns campaigns, int after)
    {
        return new Turn(after, start, settings.Horizon!.Value.Ticks, Top(settings))
        {
            ByDegreeOfCampaigns = campaigns.Running.ToDictionary(campaign => campaign.Name, campaign => Top(campaign.Settings)),
        };

        string[] Top(GraphSettings asked) => [.. ranking.Except(asked.Exclude).Take(asked.K)];
    }
}

/// <summary>What really happened during one batch, for the track record. It stays empty without a horizon.</summary>
internal sealed class Activity
{
    public List<Interaction> Interactions { get; } = [];

    public List<Turn> Turns { get; } = [];

    /// <summary>An adoption without a source counts as an interaction with each account that has credit for it.</summary>
    /// <param name="graph">It has just applied the change.</param>
    public void Note(in Change change, InfluenceGraph graph)
    {
        if (change.Op is not (Op.Interact or Op.Adopt) || (change.BelievedTime ?? graph.Clock) is not { Ticks: var time })
            return;
        string target = change.Op == Op.Adopt ? change.Id! : change.Target!;
        if (change.Source is not null && change.Source != target)
        {
            Interactions.Add(new Interaction(change.Source, target, time));
            return;
        }

        foreach (string source in graph.CreditedFor(target, item: change.Target!))
            Interactions.Add(new Interaction(source, target, time));
    }
}
