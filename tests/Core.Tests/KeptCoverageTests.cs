using Influence.Core.Coins;
using Influence.Core.Graphs;
using Influence.Core.Selection;
using Influence.Core.Settings;
using Influence.Core.Sketches;

namespace Influence.Core.Tests;

public sealed class KeptCoverageTests
{
    [Theory]
    [InlineData("probability=wc k=8", 6)]
    [InlineData("probability=auto k=12 pin=v7 exclude=v1", 6)]
    [InlineData("model=lt k=5", 6)]
    [InlineData("probability=wc k=8", 2)]
    public void Counts_that_follow_updates_equal_those_of_an_index_built_afresh(string text, double rate)
    {
        GraphSettings settings = Given.Settings(text);
        var walk = new RandomWalk(seed: 3, vertices: 120, edges: 400);
        walk.Steps(600);
        Topology graph = walk.Graph.Commit(settings);
        var options = new EngineOptions { RebuildLargeBatches = false, TreeSize = 12 };
        SketchIndex index = Build(graph, settings, 6, options);
        var greedy = new LazyGreedy(graph, settings) { GivesCeiling = true };
        var remembered = new RememberedGains();
        var kept = new KeptCoverage();
        List<string> standing = [];
        for (int batch = 0; batch < 300; batch++)
        {
            walk.Batch();
            using GraphDelta delta = walk.Graph.EndBatch(settings);
            Assert.True(index.TryUpdate(delta, long.MaxValue));
            SketchView view = index.At(SamplingRate.Of(rate));
            SketchView afresh = Build(graph, settings, rate, options).Whole;

            Choice expected = greedy.Choose(afresh.Coverage);
            Choice choice = remembered.Walk(view, gains => greedy.Choose(gains));
            Assert.Equal(expected.Seeds, choice.Seeds);
            Assert.Equal((expected.Total, expected.Ceiling), (choice.Total, choice.Ceiling));

            if (batch % 25 == 0)
                standing = choice.Seeds.ConvertAll(graph.Id);
            List<int> seeds = graph.FindVertices(standing);
            kept.Cover(view, seeds);
            afresh.Coverage.Reset();
            Assert.Equal(seeds.ConvertAll(afresh.Coverage.Add), kept.Gains);
            Assert.Equal(Variance(afresh, seeds), kept.Variance(view), precision: 9);
        }

        Assert.True(remembered.Reused > 1000);
    }

    [Fact]
    public void A_list_with_more_seeds_than_there_are_ranks_gets_the_gain_of_each()
    {
        GraphSettings settings = Given.Settings("probability=wc");
        InfluenceGraph pairs = Given.Graph(Enumerable.Range(0, 70_000).Select(i => ($"a{i}", $"b{i}", (double?)null)));
        Topology graph = pairs.Commit(settings);
        SketchView view = Build(graph, settings, 1, EngineOptions.Default).Whole;
        List<int> seeds = graph.FindVertices(Enumerable.Range(0, 70_000).Select(i => $"a{i}"));
        var kept = new KeptCoverage();

        kept.Cover(view, seeds);
        Assert.Equal(Enumerable.Repeat(2, 70_000), kept.Gains);

        kept.Cover(view, seeds[..66_000]);
        Assert.Equal(132_000, kept.Count);
    }

    private static SketchIndex Build(Topology graph, GraphSettings settings, double rate, EngineOptions options) =>
        SketchBuilder.TryBuild(
            graph,
            new SketchCoins(Hashes.OfFamily(0, CoinFamily.Choosing), settings.IsLinearThreshold),
            SamplingRate.Of(rate),
            long.MaxValue,
            options)!;

    /// <summary>The sum, over the roots, of the unbiased estimate of a binomial variance.</summary>
    private static double Variance(SketchView view, List<int> seeds)
    {
        int each = view.Rate.Ceiling;
        return seeds
            .SelectMany(seed =>
                view.Index.Memberships.Of(seed).ToArray().Concat(Enumerable.Range(view.RootedAt(seed).First, each)))
            .Distinct()
            .CountBy(view.Index.Roots.RootOf)
            .Sum(root => root.Value * (each - root.Value) / (each - 1.0));
    }
}
