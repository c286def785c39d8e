using System.Collections.Immutable;
using Influence.Core.Graphs;

namespace Influence.Core.Settings;

/// <summary>What the texts of <see cref="GraphSettings"/> mean. Only <see cref="SettingCatalog"/> sets these.</summary>
internal sealed record ParsedSettings
{
    public int K { get; init; }

    public string Strategy { get; init; } = "";

    public string? Model { get; init; }

    public ProbabilityRule Probability { get; init; }

    public TimeSpan? Window { get; init; }

    public TimeSpan? Horizon { get; init; }

    /// <summary>Null leaves it to the horizon, and <see cref="TimeSpan.MaxValue"/> stands for ever.</summary>
    public TimeSpan? HalfLife { get; init; }

    public IReadOnlyDictionary<string, double> Weights { get; init; } = ImmutableDictionary<string, double>.Empty;

    public int? Every { get; init; }

    public double MinGain { get; init; }

    public double? Rate { get; init; }

    public double? Beta { get; init; }

    public long MaxIndexBytes { get; init; }

    public double Theta { get; init; }

    public int Regions { get; init; }

    public int Simulations { get; init; }

    public double Eta { get; init; }

    public double Epsilon { get; init; }

    public IReadOnlyList<string> Exclude { get; init; } = [];

    public IReadOnlyList<string> Pin { get; init; } = [];

    public double? Budget { get; init; }

    public double DefaultCost { get; init; }

    public double DefaultValue { get; init; }

    public bool CountsValues { get; init; }

    public IReadOnlyList<string> Track { get; init; } = [];

    public string? Audience { get; init; }

    public TimeSpan? PublishEvery { get; init; }

    public TimeSpan? MinTenure { get; init; }

    public int Top { get; init; }

    public int Shards { get; init; }

    public long RandomSeed { get; init; }
}
