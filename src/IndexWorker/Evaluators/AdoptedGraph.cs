using Influence.Core;
using Influence.Core.Analysis;
using Influence.Core.Graphs;
using Influence.Core.Settings;
using Influence.Core.Tracking;

namespace Influence.IndexWorker.Evaluators;

/// <summary>
/// Answers questions about a graph that only another engine version has evaluated. Its indexes are its own, so that asking
/// changes nothing that is published later.
/// </summary>
/// <param name="graph">It has been committed under the settings.</param>
internal sealed class AdoptedGraph(InfluenceGraph graph, GraphSettings settings, EngineOptions engine)
{
    private SeedTracker? _tracker;

    public long IndexBytes => _tracker?.IndexBytes ?? 0;

    public SeedTracker Tracker => _tracker ??= Evaluated();

    public Explanation? Explain(string id, IEnumerable<string> standing) =>
        Knows(id) ? new Explainer(graph.Topology, settings, engine).Explain(id, standing.Where(Knows)) : null;

    public AccountMatches Search(string text, int limit, IReadOnlyList<string> standing) =>
        new AccountFinder(graph.Topology, settings).Find(text, limit, standing);

    public void Release() => _tracker = null;

    private bool Knows(string id) => graph.Topology.FindVertex(id) >= 0;

    private SeedTracker Evaluated()
    {
        var tracker = new SeedTracker(graph, engine);
        tracker.Evaluate(settings, GraphDelta.Unknown);
        return tracker;
    }
}
