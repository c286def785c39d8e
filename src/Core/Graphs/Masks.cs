namespace Influence.Core.Graphs;

/// <summary>
/// Suspensions and blocks. Both can be undone, so the edges that they hide are parked, with their supports, in a graph of their
/// own, where they go on being added, withdrawn and expired.
/// </summary>
internal sealed class Masks(EdgeSupports live)
{
    // The value says whether the account was added by name.
    private readonly Dictionary<string, bool> _suspended = new(StringComparer.Ordinal);

    public EdgeSupports Parked { get; } = Unscaled();

    /// <summary>An edge from each blocked account to the one that blocks it.</summary>
    public EdgeSupports Blocks { get; } = Unscaled();

    public bool Any => _suspended.Count > 0 || Blocks.Graph.EdgeCount > 0;

    public bool Hide(string source, string target) =>
        (_suspended.Count > 0 && (_suspended.ContainsKey(source) || _suspended.ContainsKey(target)))
        || (Blocks.Graph.EdgeCount > 0 && (Blocks.Has(source, target) || Blocks.Has(target, source)));

    public bool IsSuspended(string id) => _suspended.ContainsKey(id);

    public void Name(string id)
    {
        if (_suspended.ContainsKey(id))
            _suspended[id] = true;
        else
            live.Graph.AddVertex(id);
    }

    public bool Suspend(string id)
    {
        int vertex = live.Graph.FindVertex(id);
        if (!_suspended.TryAdd(id, vertex >= 0 && live.Graph.Vertex(vertex).Named))
            return false;
        foreach (int edge in live.EdgesAt(id))
            live.Move(edge, Parked);
        if (vertex >= 0)
            live.Graph.Unname(vertex);
        return true;
    }

    public bool Resume(string id)
    {
        if (!_suspended.Remove(id, out bool named))
            return false;
        if (named)
            live.Graph.AddVertex(id);
        foreach (int edge in Parked.EdgesAt(id))
        {
            (string source, string target) = Parked.Ends(edge);
            Place(source, target);
        }

        return true;
    }

    /// <summary>Ends a suspension without bringing anything back.</summary>
    public bool Forget(string id) => _suspended.Remove(id);

    /// <summary>Puts the edges between two accounts where they belong, after a block came or went.</summary>
    public void PlaceBetween(string first, string second)
    {
        Place(first, second);
        Place(second, first);
    }

    /// <summary>Frees the room of what has left. Nothing follows these graphs, so any moment between changes will do.</summary>
    public void Tidy()
    {
        Parked.Graph.CommitIfWorthwhile();
        Blocks.Graph.CommitIfWorthwhile();
    }

    public void Save(BinaryWriter writer)
    {
        writer.WriteMap(_suspended, writer.Write);
        Parked.Save(writer);
        Blocks.Save(writer);
    }

    /// <summary>Every shard has saved the same suspensions and blocks, so it keeps those that it has.</summary>
    public void Load(BinaryReader reader, int format, Func<string, string, bool>? holds, bool keepsBlocks, bool keepsNames)
    {
        foreach ((string id, bool named) in reader.ReadList(() => (reader.ReadString(), reader.ReadBoolean())))
            _suspended.TryAdd(id, named && keepsNames);
        Parked.Load(reader, format, holds);
        Blocks.Load(reader, format, keepsBlocks && Blocks.Graph.EdgeCount == 0 ? null : (_, _) => false);
        Forget(Parked);
        Forget(Blocks);

        // The ids of edges that were passed over must not outlast an erasure.
        static void Forget(EdgeSupports edges) => edges.Graph.Commit().Dispose();
    }

    /// <summary>Under this rule a commit has no thresholds to work out.</summary>
    private static EdgeSupports Unscaled()
    {
        var edges = new EdgeSupports();
        edges.Graph.SetRule(new ProbabilityRule(ProbabilityKind.Uniform), randomSeed: 0);
        return edges;
    }

    private void Place(string source, string target)
    {
        (EdgeSupports from, EdgeSupports to) = Hide(source, target) ? (live, Parked) : (Parked, live);
        if (from.Open(source, target) is var edge and >= 0)
            from.Move(edge, to);
    }
}
