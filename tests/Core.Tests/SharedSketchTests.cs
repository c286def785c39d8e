using System.Text.Json;
using Influence.Core.Graphs;
using Influence.Core.Settings;
using Influence.Core.Sketches;
using Influence.Core.Tracking;
using Influence.Tests;

namespace Influence.Core.Tests;

public sealed class SharedSketchTests
{
    private static readonly string[] Questions = ["k=1", "k=60 min-gain=0", "k=4 pin=v9 exclude=v0,v1", "k=20 budget=6 track=v3"];

    [Theory]
    [InlineData("probability=wc", 300)]
    [InlineData("probability=auto max-index-memory=600KB", 300)]
    [InlineData("model=lt", 150)]
    [InlineData("probability=uniform:0.5", 400)]
    [InlineData("default-value=0.3", 200)]
    public void Trackers_that_share_their_sketches_answer_as_each_would_alone(string common, int vertices)
    {
        Assert.SkipUnless(SlowTests.AreWanted, SlowTests.LeftOut);
        var walk = new RandomWalk(seed: 7, vertices, edges: 3 * vertices);
        GraphSettings ofGraph = Given.Settings(common);
        var pool = new SketchPool(walk.Graph.Topology);
        SeedTracker[] sharing = [.. Questions.Select(_ => new SeedTracker(walk.Graph) { Pool = pool })];
        SeedTracker[] alone = [.. Questions.Select(_ => new SeedTracker(walk.Graph))];
        for (int batch = 0; batch < 24; batch++)
        {
            walk.Steps(batch % 4 == 0 ? vertices : 5);
            if (common.Contains("value", StringComparison.Ordinal))
                walk.Graph.AddVertex($"v{batch}", value: batch);
            if (batch == 13)
                sharing[1].Release();
            using GraphDelta delta = walk.Graph.EndBatch(ofGraph);

            // The last starts late, and the order of the others changes.
            foreach (int i in Enumerable.Range(0, batch < 6 ? 3 : 4).OrderBy(i => (i + batch) % 4))
            {
                GraphSettings settings = Given.Settings($"{common} {Questions[i]}");
                Assert.Equal(Json(alone[i].Evaluate(settings, delta)), Json(sharing[i].Evaluate(settings, delta)));
            }
        }

        Assert.True(sharing.Sum(tracker => tracker.IndexBytes) < alone.Sum(tracker => tracker.IndexBytes));
    }

    private static string Json(Evaluation evaluation) => JsonSerializer.Serialize(evaluation);
}
