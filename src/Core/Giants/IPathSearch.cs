using Influence.Core.Coins;
using Influence.Core.Graphs;

namespace Influence.Core.Giants;

/// <summary>Tells whether any of some sources reaches a root in one world, without growing the root's sketch.</summary>
internal interface IPathSearch
{
    long Bytes { get; }

    /// <summary>Whether the last search, which failed, is known to have found no live edge into the root.</summary>
    bool RootIsAlone { get; }

    static IPathSearch On(Topology graph, CoinKernel kernel) => graph.Remote ?? (IPathSearch)new PathSearch(graph, kernel);

    bool Connects(ReadOnlySpan<int> sources, int root, uint key);

    /// <summary>The live path that the last search found, from its source to the root. It is empty if too long to keep.</summary>
    int[] Path();

    /// <summary>What stopped the last search, which failed.</summary>
    Enclosure Enclosure(uint key);
}
