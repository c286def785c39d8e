using Influence.Core.Sharding;

namespace Influence.Core.Graphs;

// Degrees on their way from the shards of a graph to its home, where they say which vertices exist.
internal sealed partial class GraphDraft
{
    private List<int> _untold = [];

    public bool TracksDegrees { get; set; }

    /// <summary>For a shard, just before it commits.</summary>
    public List<DegreeChange> TakeDegreeChanges()
    {
        List<DegreeChange> changes = _untold.ConvertAll(TakeDegreeChange);
        changes.RemoveAll(change => change is { InEdges: 0, OutEdges: 0 });
        _untold = [];
        return changes;
    }

    /// <summary>For the home. Nobody may read the topology until the next commit.</summary>
    public void Apply(DegreeChange change)
    {
        CheckRoomFor(change.InEdges);
        ref DraftVertex vertex = ref _vertices[change.Vertex];
        vertex.InDegree += change.InEdges;
        vertex.OutDegree += change.OutEdges;
        EdgeCount += change.InEdges;
        if (vertex.Exists != vertex.Committed)
            MarkVertex(change.Vertex);
    }

    /// <inheritdoc cref="VertexTable.FindFromAnyThread"/>
    public int FindVertexFromAnyThread(string id) => _vertices.FindFromAnyThread(id);

    private void NoteDegrees(int vertex)
    {
        if (!TracksDegrees || _vertices[vertex].Untold)
            return;
        _vertices[vertex].Untold = true;
        _untold.Add(vertex);
    }

    private DegreeChange TakeDegreeChange(int number)
    {
        ref DraftVertex vertex = ref _vertices[number];
        vertex.Untold = false;
        return vertex.Committed
            ? new DegreeChange(number, vertex.InDegree - Topology.InDegree(number), vertex.OutDegree - Topology.OutDegree(number))
            : new DegreeChange(number, vertex.InDegree, vertex.OutDegree);
    }
}
