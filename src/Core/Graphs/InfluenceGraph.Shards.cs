using Influence.Core.Sharding;

namespace Influence.Core.Graphs;

// The graph as one shard of a larger one, or as that one's home, which has the accounts and no edges.
public sealed partial class InfluenceGraph
{
    // At a home: the edges that the shards have after the changes so far.
    private (int Live, int Parked)? _inShards;

    /// <summary>Set it before the graph is configured or changed.</summary>
    internal ShardRole? Shard { get; set; }

    /// <summary>How many edges are hidden by blocks and suspensions.</summary>
    internal int ParkedCount => _inShards?.Parked ?? _masks.Parked.Graph.EdgeCount;

    private bool IsHome => Topology.Remote is not null;

    private bool IsReferenceElsewhere => Shard?.ReferenceIsElsewhere == true;

    private bool CountsAdoptions => Shard?.IsFirst != false;

    /// <summary>Call it before the first change. From then on it must be given only the changes that concern accounts.</summary>
    internal void BecomeHome(IShardedEdges shards)
    {
        Topology.Remote = new RemoteEdges(Topology, shards);
        _inShards = (0, 0);
    }

    /// <summary>Tells a home what some changes have done to its shards.</summary>
    internal void NoteShards(int live, int parked, long expired, bool aged)
    {
        _inShards = (live, parked);
        Expired += expired;
        Agings += aged ? 1 : 0;
    }

    /// <summary>Whether an account was added by name, and so stays without edges.</summary>
    internal bool IsNamed(string id) => Draft.FindVertex(id) is var vertex and >= 0 && Draft.Vertex(vertex).Named;

    /// <summary>Whether a link or an interaction has a reference.</summary>
    internal bool HasSupport(Digest reference) => _live.Knows(reference) || _masks.Parked.Knows(reference);
}
