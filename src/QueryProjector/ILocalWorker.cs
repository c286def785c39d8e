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
}
