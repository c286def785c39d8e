using Influence.Core.Settings;
using Influence.EventLog;
using Influence.IndexWorker.Checkpoints;
using Influence.Records;

namespace Influence.IndexWorker;

/// <summary>What a worker has made of a rescue.</summary>
/// <param name="From">The offset of the graph's first record that was unpublished. The settings hold from there.</param>
/// <param name="Skipped">Whether that record is a dead letter. It is not if the graph was neither halted nor stuck at it.</param>
public sealed record RescueDecision(long From, bool Skipped);

/// <summary>Frees graphs that have halted or that crawl. Nothing that they have published changes.</summary>
public static class Rescuing
{
    /// <summary>Asks the graph's worker, now or later, to interrupt it and go on with these settings.</summary>
    /// <param name="skip">Whether the record at which the graph is stuck becomes a dead letter.</param>
    /// <returns>The request's id.</returns>
    /// <exception cref="InvalidSettingException">A setting is impossible, also for its shards, or names accounts.</exception>
    public static long Request(
        IEventLog log,
        string graph,
        IReadOnlyDictionary<string, string> settings,
        bool skip,
        CancellationToken cancellation = default) =>
        Append(log, new Rescue(graph, DateTime.UtcNow.Ticks, new Dictionary<string, string>(settings), skip), cancellation);

    /// <summary>The same for a graph that one of its campaigns holds up.</summary>
    /// <param name="settings">The campaign's from then on. Null ends it.</param>
    /// <exception cref="InvalidSettingException">A setting is impossible, names accounts, or is not for campaigns.</exception>
    /// <exception cref="ArgumentException">No campaign can have that name.</exception>
    public static long RequestForCampaign(
        IEventLog log,
        string graph,
        string campaign,
        IReadOnlyDictionary<string, string>? settings,
        CancellationToken cancellation = default)
    {
        if (!CampaignKeys.IsName(campaign))
            throw new ArgumentException($"A campaign's name has {CampaignKeys.NameRule}.", nameof(campaign));
        if (settings?.Keys.Except(SettingCatalog.OfCampaigns).FirstOrDefault() is { } foreign)
            throw new InvalidSettingException($"A campaign cannot set '{foreign}'. It takes that from its graph.");
        var rescue = new Rescue(graph, DateTime.UtcNow.Ticks, settings?.ToDictionary() ?? [], Skip: false)
        {
            Campaign = campaign,
            EndsCampaign = settings is null,
        };
        return Append(log, rescue, cancellation);
    }

    /// <summary>Null while no worker has decided on the request.</summary>
    public static RescueDecision? DecisionOn(IEventLog log, string graph, long id, CancellationToken cancellation = default)
    {
        List<Rescue> decided = PartitionLedger.Read(log, log.PartitionOf(graph), cancellation).Rescues.DecidedFor(graph);
        return decided.Find(rescue => rescue.Id == id) is { Holds: { } holds } rescue
            ? new RescueDecision(holds.From, rescue.Skip)
            : null;
    }

    private static long Append(IEventLog log, Rescue rescue, CancellationToken cancellation)
    {
        // A rescue outlasts the erasures that it overlaps, and so must hold no id.
        GraphSettings asked = GraphSettings.Default.With(rescue.Settings);
        if (asked.Pin.Count + asked.Exclude.Count + asked.Track.Count > 0)
        {
            throw new InvalidSettingException(
                "A rescue may empty a list of accounts, but name none. Configure those once the graph goes on.");
        }

        ShardChecks.BeforeRescuing(log, rescue.Graph, rescue.Settings, cancellation);
        log.Append([rescue.Entry(log.PartitionOf(rescue.Graph))], cancellation);

        // A rescue begins at a record, which an idle graph would lack.
        var mark = new GraphChange { graph = rescue.Graph, op = Ops.Tick, ingestTime = DateTime.UtcNow };
        byte[] tick = log.Codec.Encode(Topic.GraphChanges, mark);
        log.Append([log.Entry(Topic.GraphChanges, rescue.Graph, tick)], cancellation);
        return rescue.Id;
    }
}
