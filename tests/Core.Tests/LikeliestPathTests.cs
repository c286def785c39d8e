using Influence.Core.Analysis;
using Influence.Core.Graphs;

namespace Influence.Core.Tests;

public sealed class LikeliestPathTests
{
    [Fact]
    public void They_are_those_that_trying_every_path_finds_in_whatever_order_the_edges_came()
    {
        for (int seed = 0; seed < 300; seed++)
        {
            // Quarters multiply exactly, and tie often.
            var random = new Random(seed);
            (string Source, string Target, double? Probability)[] edges =
            [
                .. Enumerable.Range(0, 8 + (seed % 25))
                    .Select(edge => ($"v{(edge <= seed % 9 ? 0 : random.Next(11))}", $"v{random.Next(11)}"))
                    .Where(edge => edge.Item1 != edge.Item2)
                    .Append(("v0", "v1"))
                    .Distinct()
                    .Select(edge => (edge.Item1, edge.Item2, (double?)(random.Next(5) / 4.0))),
            ];
            string[] expected = Texts(ByBruteForce(edges));
            Assert.Equal(expected, Texts(Find(Given.Graph(edges), "v0")));
            random.Shuffle(edges);
            Assert.Equal(expected, Texts(Find(Given.Graph(edges), "v0")));
        }
    }

    [Fact]
    public void A_hub_shows_four_first_steps_and_goes_on_only_to_accounts_that_it_has_no_likelier_edge_to()
    {
        InfluenceGraph graph = Given.Graph("f0 x 0.5 / x y 1 / y z 1 / f1 f9999 1");
        for (int follower = 0; follower < 10_000; follower++)
            graph.AddLink("hub", $"f{follower}", 0.5);
        Assert.Equal(
            ["f0 50", "f1 50", "f10 50", "f100 50", "f1000 50", "f1001 50", "f0 x 25", "f0 x y 25"], Texts(Find(graph, "hub")));
    }

    [Theory]
    [InlineData("model=ic", "b 100,b c 50")]
    [InlineData("model=lt", "b 50,b c 25")]
    [InlineData("probability=wc", "b 50,b c 50")]
    public void The_probabilities_are_those_of_the_current_model(string settings, string expected) =>
        Assert.Equal(expected.Split(','), Texts(Find(Given.Graph("a b 1 / x b 1 / b c 0.5"), "a", settings)));

    private static LikelyPath[] Find(InfluenceGraph graph, string id, string settings = "model=ic")
    {
        Topology committed = graph.Commit(Given.Settings(settings));
        return new LikeliestPaths(committed, settings == "model=lt", committed.FindVertex(id)).Find()!;
    }

    private static string[] Texts(IEnumerable<LikelyPath> paths) =>
        [.. paths.Select(path => FormattableString.Invariant($"{string.Join(' ', path.Ids)} {100 * path.Probability}"))];

    private static IEnumerable<LikelyPath> ByBruteForce((string Source, string Target, double? Probability)[] edges)
    {
        LikelyPath[] tree =
        [
            .. Onward(new LikelyPath([], 1))
                .OrderByDescending(path => path.Probability)
                .ThenBy(path => path.Ids.Count)
                .ThenBy(path => string.Join(' ', path.Ids.Reverse()), StringComparer.Ordinal)
                .DistinctBy(path => path.Ids[^1]),
        ];
        LikelyPath[] first = Array.FindAll(tree, path => path.Ids.Count == 1);
        var onward = tree.Where(path => path.Ids.Count is 2 or 3 && first.Take(4).Any(step => step.Ids[0] == path.Ids[0]));
        return tree.Intersect(first.Take(4).Concat(onward).Concat(first.Skip(4)).Take(8));

        IEnumerable<LikelyPath> Onward(LikelyPath path) => edges
            .Where(edge => edge.Source == (path.Ids.Count == 0 ? "v0" : path.Ids[^1]) && edge.Probability > 0)
            .Where(edge => edge.Target != "v0" && !path.Ids.Contains(edge.Target))
            .Select(edge => new LikelyPath([.. path.Ids, edge.Target], path.Probability * edge.Probability!.Value))
            .SelectMany(next => Onward(next).Prepend(next));
    }
}
