using Influence.Core.Graphs;
using Influence.Core.Settings;
using static Influence.Core.Settings.SettingName;

namespace Influence.Core.Sharding;

/// <summary>The settings under which a graph can be spread over shards.</summary>
internal static class ShardLimits
{
    public static bool Allow(GraphSettings settings) => Obstacle(settings) is null;

    /// <exception cref="InvalidSettingException">The settings ask for shards, and for what those cannot work out.</exception>
    public static void Check(GraphSettings settings)
    {
        if (settings.Shards > 1 && Obstacle(settings) is { } obstacle)
        {
            throw InvalidSettingException.Of(
                $"{Named("shards")} {settings.Shards} cannot work ", obstacle, $", or {Named("shards")} 1.");
        }
    }

    private static FormattableString? Obstacle(GraphSettings settings)
    {
        if (settings.Strategy != GraphSettings.Default.Strategy)
            return $"with {Named("strategy")} {settings.Strategy}, which needs the whole graph. Give {Named("strategy")} sketch";
        if (settings.Probability.Kind is ProbabilityKind.OutWeightedCascade or ProbabilityKind.Learned)
            return $"under {Named("probability")} {settings.Probability}, which rests on other shards' edges. Give another rule";
        return null;
    }
}
