using Influence.QueryProjector.Http;

namespace Influence.QueryProjector;

/// <summary>
/// A worker in this process. It answers null for a graph that it does not own, and throws a <see cref="RefusalException"/> to
/// refuse.
/// </summary>
public interface ILocalWorker
{
    bool IsReady { get; }

    Task<SpreadEstimate?> EstimateAsync(string graph, IReadOnlyList<string> ids, CancellationToken cancellation);

    Task<AccountExplanation?> ExplainAsync(string graph, string id, CancellationToken cancellation);

    /// <summary>The same for a campaign. Unless it is implemented, there are none.</summary>
    Task<SpreadEstimate?> EstimateInCampaignAsync(
        string graph, string campaign, IReadOnlyList<string> ids, CancellationToken cancellation) =>
        throw RefusalException.UnknownCampaign(graph, campaign, []);

    /// <inheritdoc cref="EstimateInCampaignAsync"/>
    Task<AccountExplanation?> ExplainInCampaignAsync(string graph, string campaign, string id, CancellationToken cancellation) =>
        throw RefusalException.UnknownCampaign(graph, campaign, []);

    /// <summary>The accounts whose id or name contains a text. Unless it is implemented, searches are refused.</summary>
    /// <remarks>A null campaign stands for the graph's own question.</remarks>
    Task<AccountSearch?> SearchAsync(string graph, string? campaign, string text, int limit, CancellationToken cancellation) =>
        throw new RefusalException(501, "not-implemented", "The graph's worker does not search for accounts.");
}
