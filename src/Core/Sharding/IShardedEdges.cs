using Influence.Core.Coins;

namespace Influence.Core.Sharding;

/// <summary>A vertex in one random world.</summary>
internal readonly record struct Visit(int Vertex, uint Key);

/// <summary>A live edge at the vertex of a visit.</summary>
/// <param name="Visit">Its place among those that were asked about.</param>
internal readonly record struct LiveEdge(int Visit, int End);

/// <summary>Which edges of a vertex are followed, and under which cascade model.</summary>
internal readonly record struct Heading(bool IsForward, bool OfPaths);

/// <summary>
/// The shards of a graph, as its home asks them. Vertices have the home's numbers. A call waits until it is answered.
/// </summary>
internal interface IShardedEdges
{
    /// <summary>How many vertices had in-weights above 1 at the last commit, under linear threshold.</summary>
    int OverweightCount { get; }

    /// <summary>One wave: the live edges of the last commit, in rising order of their visits.</summary>
    LiveEdge[] LiveAt(ReadOnlySpan<Visit> visits, Heading heading);

    /// <summary>All in-edges or out-edges of the last commit, in no order.</summary>
    FarEnd[] EdgesAt(int vertex, bool forward);

    /// <summary>Those of some accounts that have no edge after the changes so far.</summary>
    IEnumerable<string> WithoutEdges(IEnumerable<string> ids);
}
