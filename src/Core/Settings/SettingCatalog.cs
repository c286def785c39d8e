using Influence.Core.Graphs;
using Influence.Core.Strategies;
using static Influence.Core.Settings.SettingValues;

namespace Influence.Core.Settings;

/// <summary>Every setting of a graph. The defaults are part of the engine version.</summary>
public static class SettingCatalog
{
    public static IReadOnlyList<Setting> All { get; } =
    [
        new("k", "N", "10", "How many seeds are wanted.",
            (settings, text) => settings with { K = (int)Whole(text, 1, 10_000) }),
        new("horizon", "TIME", None,
            "The time ahead that matters, such as 7d. Recent activity then counts most, and the seeds get a track record.",
            (settings, text) => settings with { Horizon = text == None ? null : Duration(text, orElse: None) }),
        new("half-life", "TIME", Auto, "After how long an interaction or adoption counts half, or forever; auto is the horizon.",
            (settings, text) => settings with
            {
                HalfLife = text switch
                {
                    Auto => null,
                    Forever => TimeSpan.MaxValue,
                    _ => Duration(text, orElse: $"{Auto}, {Forever}"),
                },
            }),
        new("strategy", "NAME", "sketch", $"How seeds are kept current: {string.Join(", ", StrategyCatalog.Names)}.",
            (settings, text) => settings with { Strategy = OneOf(text, StrategyCatalog.Names) }),
        new("model", "NAME", Auto, "How influence spreads: ic (independent cascade), lt (linear threshold), mia (likeliest paths), or auto for the strategy's own.",
            (settings, text) => settings with { Model = text == Auto ? null : OneOf(text, [Models.IndependentCascade, Models.LinearThreshold, Models.Mia]) }),
        new("probability", "RULE", Auto,
            "How edges get probabilities: auto (the edge's own, else share with a horizon and wc without), "
            + "share, share:C, learned, given, wc, owc, uniform:P, trivalency, exponential:MEAN or frequency:C.",
            (settings, text) => settings with { Probability = ProbabilityRule.Parse(text) }),
        new("window", "TIME", Forever, "How long an interaction lasts, in event time, such as 90m or 30d.",
            (settings, text) => settings with { Window = text == Forever ? null : Duration(text) }),
        new("weights", "KIND=W,...", "",
            "How much each kind of interaction counts under share and frequency:C, such as like=0.2,repost=2. Others count 1.",
            (settings, text) => settings with { Weights = Weights(text) }),
        new("every", "N", Auto, "Changes between evaluations; auto follows the graph's growth, and takes a table without times whole.",
            (settings, text) => settings with { Every = text == Auto ? null : (int)Whole(text, 1, int.MaxValue) }) { ShapesTheAnswer = false },
        new("min-gain", "SHARE", "0.005", "How much better a set must be to replace the standing one; at 0 every different set is published.",
            (settings, text) => settings with { MinGain = Number(text, 0, 10, ", such as 0.05 for 5%") }) { ShapesTheAnswer = false },
        new("publish-every", "TIME", None,
            "At most one improvement of the seeds is published in each such period of the graph's clock, such as 1d.",
            (settings, text) => settings with { PublishEvery = text == None ? null : Duration(text, orElse: None) })
        {
            ShapesTheAnswer = false,
        },
        new("min-tenure", "TIME", None, "How long a seed stays, on the graph's clock, before an improvement may replace it.",
            (settings, text) => settings with { MinTenure = text == None ? null : Duration(text, orElse: None) })
        {
            ShapesTheAnswer = false,
        },
        new("top", "N", "20", "How many accounts the ranking in snapshots has.",
            (settings, text) => settings with { Top = (int)Whole(text, 1, 1000) }) { ShapesTheAnswer = false },
        new("rate", "R", Auto, "Sketches per vertex that choose seeds; auto follows what the answer needs.",
            (settings, text) => settings with { Rate = text == Auto ? null : Number(text, 0.0001, 1_000_000) }),
        new("beta", "B", Auto, "Sizes the index by Ohsaka's budget, B(n+m)log2(n), in place of the setting rate.",
            (settings, text) => settings with { Beta = text == Auto ? null : Number(text, 0.0001, 10_000) }),
        new("max-index-memory", "SIZE", "4GB", "The most that a graph's indexes may take, such as 512MB. The rate falls to fit.",
            (settings, text) => settings with { MaxIndexBytes = Bytes(text) }),
        new("theta", "P", "0.1", "The least probability of a path that counts for the MIA model and for infected regions.",
            (settings, text) => settings with { Theta = Number(text, 0, 1) }),
        new("regions", "N", "2", "How many infected regions family-rrs and family-celf follow, or all. family-mia always follows all.",
            (settings, text) => settings with { Regions = text == "all" ? int.MaxValue : (int)Whole(text, 1, int.MaxValue, orElse: "all") }),
        new("simulations", "N", "500", "How many cascades family-celf simulates for each gain.",
            (settings, text) => settings with { Simulations = (int)Whole(text, 1, 1_000_000) }),
        new("eta", "SHARE", "0.05", "The share of accounts, by degree, that incinf lets challenge a seed whose influence fell.",
            (settings, text) => settings with { Eta = Number(text, 0.0001, 1) }),
        new("epsilon", "E", "0.1", "The threshold strategy keeps 1 - 1/e - E of the best spread. Its index grows as 1/E^2.",
            (settings, text) => settings with { Epsilon = Number(text, 0.01, 0.5) }),
        new("exclude", "IDS", "", "Accounts that are never seeds, but still pass influence on: ids between commas, or @FILE.",
            (settings, text) => settings with { Exclude = IdList.Parse(text) }),
        new("pin", "IDS", "", "Accounts that are always seeds, counted within k: ids between commas, or @FILE.",
            (settings, text) => settings with { Pin = IdList.Parse(text) }),
        new("budget", "SUM", None, "The most that the seeds may cost together. There are still at most k.",
            (settings, text) =>
                settings with { Budget = text == None ? null : Number(text, 0, 1000 * AmountLimits.HighestCost) }),
        new("default-cost", "C", "1", "What an account costs that has no cost of its own.",
            (settings, text) => settings with { DefaultCost = Number(text, 0, AmountLimits.HighestCost) }),
        new("default-value", "V", "1", "What reaching an account is worth that has no value of its own. At 0 only your audience counts.",
            (settings, text) => settings with { DefaultValue = Number(text, 0, AmountLimits.HighestValue) }),
        new("audience", "TAG", Everyone, "Only accounts with this tag count as reached, such as lang=de.",
            (settings, text) => settings with { Audience = text == Everyone ? null : Tag(text) }),
        new("values", "on|off", "on", "Whether values count. When off, every account is worth 1.",
            (settings, text) => settings with { CountsValues = OneOf(text, ["on", "off"]) == "on" }),
        new("track", "IDS", "", "Accounts whose influence every snapshot reports: ids between commas, or @FILE.",
            (settings, text) => settings with { Track = IdList.Parse(text) }) { ShapesTheAnswer = false },
        new("shards", "N", "1", "Over how many of the log's partitions workers spread the graph. It changes no result.",
            (settings, text) => settings with { Shards = (int)Whole(text, 1, 1024) }) { ShapesTheAnswer = false },
        new("random-seed", "N", "0", "Picks the coins. The same seed gives the same results.",
            (settings, text) => settings with { RandomSeed = Whole(text, 0, long.MaxValue) }),
    ];

    /// <summary>The names of those that a campaign may have of its own. It takes all others from its graph.</summary>
    public static IReadOnlyList<string> OfCampaigns { get; } =
        ["k", "budget", "default-cost", "pin", "exclude", "audience", "min-gain", "publish-every", "min-tenure", "top", "track"];
}
