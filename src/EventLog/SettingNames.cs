namespace Influence.EventLog;

/// <summary>What the log's own code must know of the engine's settings. A test holds it equal to their catalog.</summary>
internal static class SettingNames
{
    public static readonly string[] WithIds = ["exclude", "pin", "track"];

    public static readonly string[] All =
    [
        "k", "strategy", "model", "probability", "window", "weights", "every", "min-gain", "rate", "beta",
        "max-index-memory", "theta", "regions", "simulations", "eta", "epsilon", "budget", "default-cost", "default-value",
        "values", "random-seed", "horizon", "half-life", "audience", "publish-every", "min-tenure", "top", "shards",
        .. WithIds,
    ];
}
