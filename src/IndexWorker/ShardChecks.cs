using Influence.Core.Settings;
using Influence.Core.Sharding;
using Influence.EventLog;
using Influence.IndexWorker.Replaying;
using static Influence.Core.Settings.SettingName;

namespace Influence.IndexWorker;

/// <summary>Refuses shards that a graph could not have, before they are asked for.</summary>
public static class ShardChecks
{
    /// <exception cref="InvalidSettingException">The settings ask for shards, and for what those cannot work out.</exception>
    public static void RequireWorkable(GraphSettings settings) => ShardLimits.Check(settings);

    /// <summary>A worker would spread the graph over fewer shards than it was sized for.</summary>
    /// <exception cref="InvalidSettingException">The settings ask for more shards than the log has partitions.</exception>
    public static void RequirePartitions(IEventLog log, IReadOnlyDictionary<string, string> named)
    {
        int shards = GraphSettings.Default.With(named).Shards;
        if (shards <= log.Partitions)
            return;
        throw InvalidSettingException.Of(
            $"{Named("shards")} {shards} needs as many partitions, and the log has {log.Partitions}. Give at most that, ",
            $"or copy the graph to a new log: influence graphs copy GRAPH --to-log LOG --partitions {shards}");
    }

    /// <summary>How many shards a graph's settings ask for. One that has halted is judged by those up to there.</summary>
    public static int ShardsOf(IEventLog log, string graph, CancellationToken cancellation) =>
        log.Partitions == 1 ? 1 : KnownSettings(log, graph, cancellation).Shards;

    /// <exception cref="InvalidSettingException">Under the named settings the graph could not have its shards.</exception>
    internal static void BeforeRescuing(
        IEventLog log, string graph, IReadOnlyDictionary<string, string> named, CancellationToken cancellation)
    {
        RequirePartitions(log, named);
        GraphSettings asked = GraphSettings.Default.With(named);
        if (asked.Shards > 1 || (!ShardLimits.Allow(asked) && !named.ContainsKey("shards")))
            ShardLimits.Check(KnownSettings(log, graph, cancellation).With(named));
    }

    private static GraphSettings KnownSettings(IEventLog log, string graph, CancellationToken cancellation)
    {
        Replayer? outline = null;
        try
        {
            outline = History.OutlineReplayer(log, graph, cancellation);
            return outline.ToEnd().Settings;
        }
        catch (GraphHaltedException)
        {
            return outline?.Fold.Replica.Settings ?? GraphSettings.Default;
        }
    }
}
