using Influence.EventLog;
using Influence.Ingest;
using Influence.Records;

namespace Influence.Bench;

/// <summary>A large feed, logged as ingest would log its file.</summary>
internal static class GeneratedFeed
{
    public const string Graph = "default";

    private const string Base32 = "abcdefghijklmnopqrstuvwxyz234567";
    private const double EdgesPerVertex = 33 / 2.3;
    private const int BatchSize = 20_000;

    private static readonly DateTime Start = new(2026, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    /// <param name="feed"><c>edges</c> or <c>follows</c>.</param>
    public static void Log(IEventLog log, string feed, int count, Dictionary<string, string> settings)
    {
        new Ingester(log, TimeProvider.System).Configure(Graph, settings, default);
        Append(log, feed switch
        {
            "edges" => Bracket(Pairs(count).Select(Edge), kind: "table"),
            "follows" => Bracket(Pairs(count).Select(Follow), kind: null),
            _ => throw new ArgumentException($"The feed is edges or follows, not '{feed}'.", nameof(feed)),
        });
    }

    public static void LogOneMore(IEventLog log) =>
        Append(log, [Edge((-1, -2)), new GraphChange { graph = Graph, op = Ops.Tick }]);

    /// <summary>Follows among the accounts of a feed of some size, and a tick.</summary>
    public static void LogMoreFollows(IEventLog log, int size, int first, int count) => Append(
        log,
        [
            .. Pairs(size, seed: first).Take(count).Select((pair, place) => Follow(pair, first + place)),
            new GraphChange { graph = Graph, op = Ops.Tick },
        ]);

    /// <summary>
    /// Flickr's density, with power laws. As on real platforms the followers have the heavier tail: of 30 million follows, the
    /// largest account has one in forty.
    /// </summary>
    private static IEnumerable<(int Source, int Target)> Pairs(int count, int seed = 1)
    {
        var random = new Random(seed);
        int Skewed(int power) => (int)(count / EdgesPerVertex * Math.Pow(random.NextDouble(), power));
        return Enumerable.Range(0, count).Select(_ => (Skewed(4), Skewed(2)));
    }

    private static GraphChange Edge((int Source, int Target) pair) =>
        new() { graph = Graph, op = Ops.AddEdge, source = $"{pair.Source}", target = $"{pair.Target}" };

    /// <summary>As from Jetstream, a hundred a second.</summary>
    private static GraphChange Follow((int Source, int Target) pair, int index)
    {
        string follower = Did(pair.Target);
        return new GraphChange
        {
            graph = Graph,
            op = Ops.AddEdge,
            source = Did(pair.Source),
            target = follower,
            kind = "follow",
            reference = $"at://{follower}/app.bsky.graph.follow/{Letters(index, 13)}",
            time = Start.AddMilliseconds(10.0 * index),
        };
    }

    private static string Did(int account) => $"did:plc:{Letters(account, 24)}";

    /// <summary>They look random, and differ for different numbers.</summary>
    private static string Letters(int number, int length) => string.Create(length, (ulong)number, (letters, bits) =>
    {
        for (int i = 0; i < letters.Length; i++)
        {
            bits = i % 13 == 0 ? Core.Coins.Hashes.Mix((ulong)number + ((ulong)(i + 1) << 32)) : bits >> 5;
            letters[i] = Base32[(int)(bits & 31)];
        }
    });

    private static IEnumerable<GraphChange> Bracket(IEnumerable<GraphChange> changes, string? kind) => changes
        .Prepend(new GraphChange { graph = Graph, op = Ops.Begin, kind = kind })
        .Append(new GraphChange { graph = Graph, op = Ops.End })
        .Select((change, ordinal) => change with { origin = "generated", ordinal = ordinal });

    private static void Append(IEventLog log, IEnumerable<GraphChange> changes)
    {
        foreach (GraphChange[] batch in changes.Chunk(BatchSize))
        {
            DateTime now = DateTime.UtcNow;
            log.Append(Array.ConvertAll(batch, change => Entry(change with { ingestTime = now })), default);
        }

        LogEntry Entry(GraphChange change) => log.Entry(Topic.GraphChanges, Graph, log.Codec.Encode(Topic.GraphChanges, change));
    }
}
