using Influence.Core.Coins;
using Influence.Core.Graphs;
using Influence.Core.Settings;
using Influence.Tests;

namespace Influence.Core.Tests;

public sealed class LayoutTests
{
    private static readonly string[] Rules = ["auto", "wc", "owc", "uniform:0.25", "given", "share:3"];

    [Theory]
    [InlineData(1, 12, 400, 20)]
    [InlineData(2, 40, 300, 200)]
    [InlineData(3, 300, 30, 9000)]
    [InlineData(4, 3000, 3, 300_000)]
    public void Lists_thresholds_and_deltas_follow_a_plain_model_through_batches_of_any_size(
        int seed, int vertices, int batches, int mostChanges)
    {
        Assert.SkipUnless(SlowTests.AreWanted, SlowTests.LeftOut);
        var random = new Random(seed);
        var model = new Model(random, vertices);
        Dictionary<(int Source, int Target), uint> followed = [];
        string rule = "auto";
        for (int batch = 0; batch < batches; batch++)
        {
            for (int left = random.Next(mostChanges / 2, mostChanges); left > 0; left--)
                model.Change(plainOnly: batch < batches / 3, stages: random.Next(mostChanges) == 0);
            rule = batch > batches / 2 && random.Next(8) == 0 ? Rules[random.Next(Rules.Length)] : rule;
            GraphSettings settings = Given.Settings($"probability={rule}");
            if (random.Next(10) == 0)
            {
                model.Restore(settings);
                followed.Clear();
            }

            GraphDelta delta = model.Graph.EndBatch(settings);
            Dictionary<(int Source, int Target), uint> listed = Listed(model.Graph.Topology);
            AssertSame(model.Thresholds(rule), listed);
            if (!delta.Wholesale)
                AssertSame(WithoutZeros(listed), Follow(followed, delta));
            followed = WithoutZeros(listed);
        }
    }

    [Theory]
    [InlineData("wc")]
    [InlineData("owc")]
    [InlineData("share")]
    public void Links_added_in_bulk_make_the_graph_that_adding_them_one_by_one_makes(string rule)
    {
        var random = new Random(1);
        string[] ids = [.. Enumerable.Range(0, 200).Select(number => $"v{number}")];
        InfluenceGraph bulk = new(), plain = new();
        GraphSettings settings = Given.Settings($"probability={rule}");
        foreach (InfluenceGraph graph in (InfluenceGraph[])[bulk, plain])
        {
            graph.AddVertex("v7");
            graph.Commit(settings);
        }

        for (int round = 0; round < 2; round++)
        {
            (int Source, int Target)[] pairs =
                [.. Enumerable.Range(0, 3000).Select(_ => (random.Next(190), random.Next(150))), (199, 199)];
            ChangeOutcome[] outcomes = Array.ConvertAll(pairs, pair => plain.AddLink(ids[pair.Source], ids[pair.Target]));
            Assert.Equal(
                (outcomes.Count(ChangeOutcome.SelfLoop), outcomes.Count(ChangeOutcome.Repeated)), bulk.AddPlainLinks(ids, pairs));
            Assert.Equal(plain.Edges(), bulk.Edges());
            Assert.Equal(plain.VertexCount, bulk.Commit(settings).VertexCount);
            Assert.Equal(plain.EdgeCount, Listed(bulk.Topology).Count);
        }
    }

    [Fact]
    public void Any_text_is_an_id_that_comes_back_whole_and_compares_by_its_UTF16_units()
    {
        var random = new Random(1);
        char[] units = ['\0', 'a', 'b', '\u007F', '\u0080', 'é', '\u07FF', '\u0800', '\uD83D', '\uDE00', '\uE000', '\uFFFF'];
        IEnumerable<string> drawn = Enumerable.Range(0, 600).Select(i => new string(random.GetItems(units, i % 5)));
        string[] ids = [.. drawn.Distinct(), new string('é', 3000)];
        var graph = new InfluenceGraph();
        Array.ForEach(ids, id => graph.AddVertex(id));
        Topology topology = graph.Commit(GraphSettings.Default);
        int[] vertices = Array.ConvertAll(ids, topology.FindVertex);
        Array.Sort(vertices, topology.CompareIds);
        Assert.Equal(ids.Order(StringComparer.Ordinal), vertices.Select(topology.Id));
    }

    [Fact]
    public void A_removed_vertex_keeps_its_id_until_the_next_commit_whatever_the_draft_adds()
    {
        InfluenceGraph graph = Given.Graph("a b / c b");
        int vertex = graph.Commit(GraphSettings.Default).FindVertex("a");
        graph.RemoveVertex("a");
        Topology topology = graph.Commit(GraphSettings.Default);
        graph.AddLink("d", "e");
        Assert.Equal(("a", -1), (topology.Id(vertex), topology.FindVertex("a")));
    }

    [Fact]
    public void The_digest_of_a_reference_is_the_one_that_checkpoints_hold() =>
        Assert.Equal(new Digest(0x33DB22FD61E39A4B, 0x93E0A061), Digest.Of("follow"));

    private static Dictionary<(int Source, int Target), uint> WithoutZeros(Dictionary<(int Source, int Target), uint> edges) =>
        edges.Where(edge => edge.Value > 0).ToDictionary();

    private static void AssertSame(Dictionary<(int, int), uint> expected, Dictionary<(int, int), uint> actual)
    {
        Assert.Equal(expected.Count, actual.Count);
        Assert.DoesNotContain(expected, edge => !actual.TryGetValue(edge.Key, out uint threshold) || threshold != edge.Value);
    }

    private static Dictionary<(int, int), uint> Follow(Dictionary<(int, int), uint> edges, GraphDelta delta)
    {
        Assert.Equal(delta.Targets.Count, delta.Targets.DistinctBy(target => target.Vertex).Count());
        foreach (ChangedTarget target in delta.Targets)
        {
            foreach (ThresholdChange change in delta.ChangesOf(target))
            {
                Assert.Equal(edges.GetValueOrDefault((change.Source, target.Vertex)), change.Before);
                edges[(change.Source, target.Vertex)] = change.After;
            }
        }

        return WithoutZeros(edges);
    }

    /// <summary>The in-lists, after checking the keys, the searches and the out-lists against them.</summary>
    private static Dictionary<(int Source, int Target), uint> Listed(Topology graph)
    {
        Dictionary<(int Source, int Target), uint> listed = [];
        foreach (int target in graph.Vertices())
        {
            EdgeRun edges = graph.InEdges(target);
            for (int i = 0; i < edges.Count; i++)
            {
                int source = edges.End(i);
                listed.Add((source, target), edges.Threshold(i));
                Assert.True(edges.Key(i) == graph.Key(source, target) && edges.Threshold(i) == graph.Threshold(source, target));
                Assert.True(graph.Targets(source).Contains(target));
            }
        }

        Assert.Equal((listed.Count, listed.Count), (graph.EdgeCount, graph.Vertices().Sum(graph.OutDegree)));
        return listed;
    }

    /// <summary>Makes random changes to a graph, and to a dictionary of what supports each edge.</summary>
    private sealed class Model(Random random, int vertices)
    {
        // The empty text stands for the plain link.
        private readonly Dictionary<(string Source, string Target), HashSet<string>> _supports = [];
        private readonly Dictionary<(string Source, string Target), double> _own = [];
        private readonly List<(string Source, string Target)> _pairOfReference = [];

        public InfluenceGraph Graph { get; private set; } = new();

        public void Change(bool plainOnly, bool stages)
        {
            if (stages && Graph.Draft.VertexLimit > 0)
                Graph.Draft.ReadInEdges(0);
            (string Source, string Target) pair = (AnyId(), AnyId());
            int choice = random.Next(plainOnly ? 70 : 100);
            if (pair.Source == pair.Target)
                RemoveSeldom(pair.Source);
            else if (choice < 20)
                Assert.Equal(Forget(pair), Graph.RemoveEdge(pair.Source, pair.Target) == ChangeOutcome.Applied);
            else if (choice < 75)
                Link(pair, reference: null, choice < 70 ? null : random.NextDouble());
            else if (choice < 90 || _pairOfReference.Count == 0)
                Link(pair, $"{_pairOfReference.Count}", probability: null);
            else
                Withdraw(random.Next(_pairOfReference.Count));
        }

        public void Restore(GraphSettings settings)
        {
            using var saved = new MemoryStream();
            Graph.Save(new BinaryWriter(saved));
            saved.Position = 0;
            Graph = new InfluenceGraph();
            Graph.Configure(settings);
            Graph.Load(new BinaryReader(saved));
        }

        public Dictionary<(int, int), uint> Thresholds(string rule)
        {
            var inDegrees = _supports.Keys.CountBy(pair => pair.Target).ToDictionary();
            var outDegrees = _supports.Keys.CountBy(pair => pair.Source).ToDictionary();
            var wholes = _supports.AggregateBy(edge => edge.Key.Target, 3.0, (sum, edge) => sum + edge.Value.Count)
                .ToDictionary();
            return _supports.Keys.ToDictionary(
                pair => (Graph.Topology.FindVertex(pair.Source), Graph.Topology.FindVertex(pair.Target)),
                pair => Coin.Threshold(rule switch
                {
                    "auto" => _own.GetValueOrDefault(pair, 1.0 / inDegrees[pair.Target]),
                    "wc" => 1.0 / inDegrees[pair.Target],
                    "owc" => 1.0 / outDegrees[pair.Source],
                    "given" => _own.GetValueOrDefault(pair),
                    "share:3" => _supports[pair].Count / wholes[pair.Target],
                    _ => 0.25,
                }));
        }

        private string AnyId() => $"v{(int)(vertices * random.NextDouble() * random.NextDouble())}";

        private void Link((string Source, string Target) pair, string? reference, double? probability)
        {
            _supports.TryAdd(pair, []);
            ChangeOutcome outcome = Graph.AddLink(pair.Source, pair.Target, probability, reference);
            Assert.Equal(_supports[pair].Add(reference ?? ""), outcome == ChangeOutcome.Applied);
            if (reference is not null)
                _pairOfReference.Add(pair);
            if (probability is { } own)
                _own[pair] = own;
        }

        private void Withdraw(int reference)
        {
            (string, string) pair = _pairOfReference[reference];
            bool had = _supports.TryGetValue(pair, out HashSet<string>? supports) && supports.Remove($"{reference}");
            Assert.Equal(had, Graph.Withdraw($"{reference}") == ChangeOutcome.Applied);
            if (supports is { Count: 0 })
                Forget(pair);
        }

        private void RemoveSeldom(string id)
        {
            if (random.Next(10) > 0)
                return;
            Graph.RemoveVertex(id);
            _supports.Keys.Where(pair => pair.Source == id || pair.Target == id).ToList().ForEach(pair => Forget(pair));
        }

        private bool Forget((string, string) pair)
        {
            _own.Remove(pair);
            return _supports.Remove(pair);
        }
    }
}
