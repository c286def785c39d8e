using System.Runtime.InteropServices;

namespace Influence.Core.Graphs;

/// <summary>
/// Vertices, edges and supports in a checkpoint. After the vertices come each one's in-edges: the gaps between their sources'
/// places, with a bit that says which are not plain, and then the details of those. So a load sorts nothing.
/// </summary>
internal static class SavedEdges
{
    public static void Save(this EdgeSupports edges, BinaryWriter writer)
    {
        GraphDraft graph = edges.Graph;
        int[] vertices = [.. Enumerable.Range(0, graph.VertexLimit).Where(vertex => graph.Vertex(vertex).Exists)];
        int[] places = new int[graph.VertexLimit];
        int place = 0;
        writer.WriteList(vertices, vertex =>
        {
            places[vertex] = place++;
            writer.Write(graph.Id(vertex));
            writer.Write(graph.Vertex(vertex).Named);
        });

        foreach (int target in vertices)
            SaveInEdges(edges, graph.ReadInEdges(target), places, writer);
    }

    /// <summary>Adds edges into targets that have none, and only those that pass if there is a test.</summary>
    public static void Load(
        this EdgeSupports edges, BinaryReader reader, int format, Func<string, string, bool>? holds, bool keepsNames = true)
    {
        GraphDraft graph = edges.Graph;
        edges.OutdateFrequencies();
        int[] vertices = reader.ReadList(() => LoadVertex(graph, reader, keepsNames));
        Func<int, int, bool> passes = (source, target) => holds is null || holds(graph.Id(source), graph.Id(target));
        if (format == 1)
            LoadEdgeByEdge(edges, reader, vertices, passes);
        else
            LoadTargetByTarget(edges, reader, vertices, passes);
    }

    private static void SaveInEdges(EdgeSupports edges, in EdgeGroup group, int[] places, BinaryWriter writer)
    {
        writer.Write7BitEncodedInt(group.Count);
        for (int i = 0, before = 0; i < group.Count; i++)
        {
            int place = places[group.Ends[i]];
            writer.Write7BitEncodedInt64((2L * (place - before)) + (group.Number(i) == EdgeTable.Plain ? 0 : 1));
            before = place;
        }

        for (int i = 0; group.HasNumbers && i < group.Count; i++)
        {
            if (group.Number(i) == EdgeTable.Plain)
                continue;
            writer.WriteOptional(edges.Graph.OwnProbability(group.Number(i)));
            List<Support> supports = edges.Of(group.Number(i));
            writer.Write7BitEncodedInt(supports.Count);
            foreach (Support support in supports)
                support.Write(writer);
        }
    }

    private static int LoadVertex(GraphDraft graph, BinaryReader reader, bool keepsNames)
    {
        string id = reader.ReadString();
        return reader.ReadBoolean() && keepsNames ? graph.AddVertex(id) : graph.Number(id);
    }

    private static void LoadTargetByTarget(EdgeSupports edges, BinaryReader reader, int[] vertices, Func<int, int, bool> passes)
    {
        List<int> sources = [];
        List<(int Source, bool IsKept)> detailed = [];
        foreach (int target in vertices)
        {
            sources.Clear();
            detailed.Clear();
            for (int left = reader.Read7BitEncodedInt(), place = 0; left > 0; left--)
            {
                long gapAndBit = reader.Read7BitEncodedInt64();
                place += (int)(gapAndBit >> 1);
                bool isKept = passes(vertices[place], target);
                if (isKept)
                    sources.Add(vertices[place]);
                if ((gapAndBit & 1) != 0)
                    detailed.Add((vertices[place], isKept));
            }

            sources.Sort();
            edges.Graph.AddPlainEdges(target, CollectionsMarshal.AsSpan(sources));
            foreach ((int source, bool isKept) in detailed)
            {
                int edge = isKept ? edges.Graph.OpenEdge(source, target) : EdgeTable.Absent;
                if (edge >= 0)
                    edges.Graph.Edge(edge).HasPlainLink = false;
                LoadDetails(edges, edge, reader);
            }
        }
    }

    /// <summary>Format 1 has the edges in no order, each with both its ends and its details.</summary>
    private static void LoadEdgeByEdge(EdgeSupports edges, BinaryReader reader, int[] vertices, Func<int, int, bool> passes)
    {
        for (int left = reader.Read7BitEncodedInt(); left > 0; left--)
        {
            long ends = reader.ReadInt64();
            (int source, int target) = (vertices[ends >> 32], vertices[(int)ends]);
            LoadDetails(edges, passes(source, target) ? edges.Graph.AddEdge(source, target) : EdgeTable.Absent, reader);
        }
    }

    /// <summary>Passes over those of an absent edge.</summary>
    private static void LoadDetails(EdgeSupports edges, int edge, BinaryReader reader)
    {
        if (reader.ReadOptionalDouble() is { } own && edge >= 0)
            edges.Graph.SetProbability(edge, own);
        for (int left = reader.Read7BitEncodedInt(); left > 0; left--)
        {
            var support = Support.Read(reader);
            if (edge >= 0)
                edges.Attach(edge, support);
        }
    }
}
