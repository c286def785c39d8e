using Influence.Core.Graphs;

namespace Influence.Core.Tracking;

public sealed partial class SeedTracker
{
    /// <summary>Builds the indexes of the last evaluation, so that the next only updates them. It changes no answer.</summary>
    internal void Warm()
    {
        if (_engine is not { IsCurrent: true } engine || _topology.VertexCount == 0)
            return;
        using Topology.ValuingScope valuing = ValuingAsEvaluated();
        List<int> standing = _topology.FindVertices(Standing);
        engine.Strategy.Score(standing);
        engine.HeldOut.SpreadOf(standing);
    }
}
