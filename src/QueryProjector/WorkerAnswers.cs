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

public sealed record PathAccount(string Id)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Name { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Url { get; init; }
}

/// <summary>One way in which influence may pass on from an account.</summary>
/// <param name="Accounts">The steps after that account.</param>
/// <param name="Probability">The product of its edges' probabilities.</param>
public sealed record AccountPath(IReadOnlyList<PathAccount> Accounts, double Probability);

/// <summary>How an account stands to the standing set.</summary>
/// <param name="Gain">What it reaches that no other seed does.</param>
public sealed record AccountExplanation(
    string Graph, long Position, string Id, bool Seed, bool Pinned, bool Excluded, SpreadInterval Reach, double Gain,
    IReadOnlyList<SeedOverlap> Overlaps, IReadOnlyList<ReachedAccount> Reaches)
{
    /// <summary>Its likeliest paths, which form a tree. Null where shards cannot supply them.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<AccountPath>? Paths { get; init; }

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

public sealed record FoundAccount(string Id, bool Seed, bool Pinned, bool Excluded)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Name { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Url { get; init; }
}

/// <summary>The accounts whose id or name contains a text, best first.</summary>
/// <param name="More">Whether others match too.</param>
public sealed record AccountSearch(string Graph, long Position, IReadOnlyList<FoundAccount> Accounts, bool More)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Campaign { get; init; }
}
