using System.Runtime.InteropServices;
using Influence.Core.Giants;
using Influence.Core.Graphs;

namespace Influence.Core.Sharding;

/// <summary>
/// One search of <see cref="PathSearch"/>'s kind, on a graph whose edges lie in shards. It goes a whole level at a time, so that
/// many can share their waves.
/// </summary>
internal sealed class WaveSearch
{
    private const int NoParent = -1;

    /// <summary>Visiting a vertex costs about as much as flipping this many coins.</summary>
    private const int VisitWork = 256;

    private readonly Side _forward;
    private readonly Side _backward;
    private readonly uint _key;
    private int? _meeting;

    private WaveSearch(Topology graph, int[] sources, Visit root)
    {
        _key = root.Key;
        _forward = new Side(graph.OutDegree);
        _backward = new Side(graph.InDegree);
        foreach (int source in sources)
            _forward.Add(source, NoParent);
        Arrive(_backward, root.Vertex, NoParent);
    }

    public bool Connects => _meeting is not null;

    private bool IsOver => Connects || _forward.Frontier.Count == 0 || _backward.Frontier.Count == 0;

    /// <summary>Whether any of the sources reaches each root, in that one's world.</summary>
    public static WaveSearch[] Run(Topology graph, IShardedEdges shards, int[] sources, IEnumerable<Visit> roots)
    {
        WaveSearch[] searches = [.. roots.Select(root => new WaveSearch(graph, sources, root))];
        for (WaveSearch[] open = searches; (open = Array.FindAll(open, search => !search.IsOver)).Length > 0;)
        {
            foreach (IGrouping<bool, WaveSearch> heading in open.ToLookup(search => search._forward.Work < search._backward.Work))
                Step(shards, heading, forward: heading.Key);
        }

        return searches;
    }

    /// <inheritdoc cref="IPathSearch.Path"/>
    public int[] Path()
    {
        int[] path = [.. _forward.Trace(_meeting!.Value).Reverse(), .. _backward.Trace(_meeting.Value).Skip(1)];
        return path.Length > Witness.LongestPath ? [] : path;
    }

    /// <inheritdoc cref="IPathSearch.Enclosure"/>
    public Enclosure Enclosure() => _forward.Frontier.Count == 0
        ? new Enclosure(_key, [.. _forward.Parents.Keys], HoldsSources: true)
        : new Enclosure(_key, [.. _backward.Parents.Keys], HoldsSources: false);

    private static void Step(IShardedEdges shards, IEnumerable<WaveSearch> searches, bool forward)
    {
        List<Visit> visits = [];
        List<WaveSearch> askers = [];
        foreach (WaveSearch search in searches)
        {
            List<int> frontier = search.SideOf(forward).Frontier;
            visits.AddRange(frontier.Select(vertex => new Visit(vertex, search._key)));
            askers.AddRange(Enumerable.Repeat(search, frontier.Count));
            frontier.Clear();
        }

        foreach ((int visit, int end) in shards.LiveAt(CollectionsMarshal.AsSpan(visits), new Heading(forward, OfPaths: false)))
            askers[visit].Arrive(askers[visit].SideOf(forward), end, visits[visit].Vertex);
    }

    private Side SideOf(bool forward) => forward ? _forward : _backward;

    private void Arrive(Side side, int vertex, int parent)
    {
        if (Connects)
            return;
        side.Add(vertex, parent);
        if (_forward.Parents.ContainsKey(vertex) && _backward.Parents.ContainsKey(vertex))
            _meeting = vertex;
    }

    private sealed class Side(Func<int, int> degreeOf)
    {
        public Dictionary<int, int> Parents { get; } = [];

        /// <summary>Those whose edges have not been followed.</summary>
        public List<int> Frontier { get; } = [];

        /// <summary>What it will have cost once they have.</summary>
        public long Work { get; private set; }

        public void Add(int vertex, int parent)
        {
            if (!Parents.TryAdd(vertex, parent))
                return;
            Frontier.Add(vertex);
            Work += VisitWork + degreeOf(vertex);
        }

        public IEnumerable<int> Trace(int vertex)
        {
            for (; vertex != NoParent; vertex = Parents[vertex])
                yield return vertex;
        }
    }
}
