using Influence.Core;
using Influence.Core.Analysis;

namespace Influence.IndexWorker;

public enum EstimateStatus
{
    Answered,

    /// <summary>The graph did not have some of the accounts when it was last evaluated.</summary>
    UnknownIds,

    UnknownGraph,

    /// <summary>The graph's partition is not this worker's.</summary>
    NotOwned,

    Restoring,

    /// <summary>Too many questions wait already, or this one waited too long.</summary>
    Busy,

    Halted,

    /// <summary>The graph had no such campaign when it was last evaluated.</summary>
    UnknownCampaign,
}

/// <summary>What a worker says a set reaches, by the held-out index of the graph's last evaluation.</summary>
/// <param name="Position">That of the last evaluation.</param>
/// <param name="Reason">Why the graph has halted, or which shard keeps it busy.</param>
public sealed record Estimate(EstimateStatus Status, Spread Spread, long Position, IReadOnlyList<string> Unknown, string? Reason)
{
    /// <summary>There is one if that was the question.</summary>
    public Explanation? Explanation { get; init; }

    /// <summary>There are some if the question was a search.</summary>
    public AccountMatches? Matches { get; init; }

    internal static Estimate None(EstimateStatus status, string? reason = null) => new(status, default, 0, [], reason);
}
