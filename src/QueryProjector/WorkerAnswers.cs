using System.Text.Json.Serialization;
using Influence.QueryProjector.Model;

namespace Influence.QueryProjector;

/// <param name="Position">That of the graph's last evaluation.</param>
public sealed record SpreadEstimate(string Graph, long Position, SpreadInterval Spread)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Campaign { get; init; }
}

/// <summary>How much of an account's reach one seed reaches too.</summary>
public sealed record SeedOverlap(string Id, double Shared)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Name { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Url { get; init; }
}

public sealed record ReachedAccount(string Id, double Probability)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Name { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Url { get; init; }
}

/// <summary>How an account stands to the standing set.</summary>
/// <param name="Gain">What it reaches that no other seed does.</param>
public sealed record AccountExplanation(
    string Graph, long Position, string Id, bool Seed, bool Pinned, bool Excluded, SpreadInterval Reach, double Gain,
    IReadOnlyList<SeedOverlap> Overlaps, IReadOnlyList<ReachedAccount> Reaches)
{
    /// <summary>There is one under a budget.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Cost { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Name { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Url { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Campaign { get; init; }
}
