using Influence.Records;
using static Influence.IndexWorker.Tests.Script;

namespace Influence.IndexWorker.Tests.Sharding;

/// <summary>
/// A feed with every op, in which few references and accounts meet often, under settings that shards can work out.
/// </summary>
internal static class MixedFeed
{
    private static readonly string[] Settings =
    [
        "k=1", "k=4",
        "probability=wc", "probability=auto", "probability=trivalency", "probability=share", "probability=uniform:0.3",
        "every=4", "every=auto", "every=25", "min-gain=0", "k=0", "model=lt", "model=ic", "window=40m", "window=forever",
        "window=25m probability=frequency:2", "horizon=20m", "horizon=30m half-life=4m", "horizon=none",
        "pin=v1", "exclude=v2,v3",
        "budget=3", "budget=none", "values=off", "values=on", "audience=de", "audience=everyone",
        "track=v0,v5", "weights=like=0.2",
        "min-tenure=10m", "beta=2", "rate=auto beta=auto",
    ];

    private static readonly string[] CampaignSettings =
        ["k=1", "k=4 min-gain=0", "pin=v2", "budget=2", "audience=de", "publish-every=9m"];
    private static readonly string?[] Kinds = [null, null, "like", "follow"];

    public static List<GraphChange> Of(int seed, int length)
    {
        var random = new Random(seed);
        int accounts = random.Next(6, 30);
        string extra = seed % 2 == 0 ? "horizon=20m" : "top=5";
        List<GraphChange> changes = [Configure($"k=3 every=9 max-index-memory=128KB {extra}")];
        for (int ordinal = 1; ordinal <= length; ordinal++)
        {
            DateTime? time = random.Next(8) == 0 ? null : DateTime.UnixEpoch.AddMinutes(ordinal - (random.Next(9) == 0 ? 45 : 0));
            changes.Add(Change(random, accounts) with { origin = "feed", ordinal = ordinal, time = ordinal < 4 ? null : time });
            if (random.Next(25) == 0)
                changes.Add(changes[random.Next(1, changes.Count)]);
        }

        return [.. changes, Mark(Ops.Tick)];
    }

    private static GraphChange Change(Random random, int accounts)
    {
        string Account() => $"v{(int)(accounts * Math.Pow(random.NextDouble(), 1.5))}";
        string Any(params string[] texts) => texts[random.Next(texts.Length)];
        GraphChange link = Link(Account(), Account()) with
        {
            probability = random.Next(3) == 0 ? random.NextDouble() : null,
            reference = random.Next(2) == 0 ? null : $"r{random.Next(40)}",
            kind = Kinds[random.Next(Kinds.Length)],
            weight = random.Next(5) == 0 ? random.Next(4) : null,
        };
        GraphChange about = Mark(Ops.AddVertex) with { id = link.source };
        Dictionary<string, string> profile = new() { ["name"] = $"n{random.Next(9)}", ["tags"] = Any("de", "en") };
        return random.Next(100) switch
        {
            < 4 => Configure(Any(Settings)),
            < 6 => StartCampaign(Any("x", "y"), Any(CampaignSettings)),
            < 7 => random.Next(3) == 0 ? Mark(Ops.Clear) with { kind = link.kind } : EndCampaign("x"),
            < 9 => Mark(Ops.Checkpoint),
            < 13 => Mark(Any(Ops.Heartbeat, Ops.Heartbeat, Ops.Tick)),
            < 17 => about with { cost = random.Next(3), value = random.Next(2) == 0 ? null : random.Next(4), settings = profile },
            < 20 => about with { op = Ops.Describe, settings = profile },
            < 23 => about with { op = Any(Ops.RemoveVertex, Ops.Erase, Ops.Retract) },
            < 28 => about with { op = Any(Ops.Suspend, Ops.Resume, Ops.Resume) },
            < 35 => link with { op = Any(Ops.Block, Ops.Unblock, Ops.Unblock) },
            < 42 => link with { op = Any(Ops.RemoveEdge, Ops.RemoveEdge, Ops.RemoveEdge, Ops.Revoke) },
            < 46 => Mark(Any(Ops.RemoveEdge, Ops.Unblock)) with { reference = link.reference },
            < 58 => link with { op = Ops.Adopt, id = link.target, target = $"i{random.Next(4)}", source = Either(link.source) },
            < 75 => link with { op = Ops.Interact },
            _ => link,
        };

        string? Either(string? text) => random.Next(2) == 0 ? null : text;
    }
}
