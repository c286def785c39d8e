using Influence.Core.Coins;
using Influence.Core.Graphs;
using Influence.Core.Memory;

namespace Influence.Core.Giants;

/// <summary>The thresholds that a batch has moved, arranged to tell which witnesses and enclosures still hold.</summary>
internal sealed class Moves(Topology graph)
{
    /// <summary>Beyond so many, searching again is quicker than flipping the coin of each for every enclosure.</summary>
    private const int MostRises = 4096;

    private readonly Marks _fellInto = new();
    private readonly List<(ThresholdChange Change, int Target)> _rises = [];

    // Kept only where the edges lie in shards.
    private readonly Dictionary<(int Source, int Target), uint> _moved = [];
    private bool _anyFell;

    public long Bytes => _fellInto.Bytes;

    public void Take(GraphDelta delta)
    {
        _fellInto.Reset(graph.VertexLimit);
        _rises.Clear();
        _moved.Clear();
        _anyFell = false;
        foreach (ChangedTarget target in delta.Targets)
        {
            foreach (ref readonly ThresholdChange change in delta.ChangesOf(target))
            {
                if (graph.Remote is not null)
                    _moved[(change.Source, target.Vertex)] = change.After;
                if (change.After < change.Before)
                    _anyFell |= _fellInto.Add(target.Vertex);
                else if (_rises.Count <= MostRises)
                    _rises.Add((change, target.Vertex));
            }
        }
    }

    public bool Opens(Enclosure enclosure)
    {
        if (_rises.Count > MostRises)
            return true;
        foreach ((ThresholdChange change, int target) in _rises)
        {
            if (Coin.Flip(enclosure.Key, change.Key) < change.After && enclosure.IsCrossedBy(change.Source, target))
                return true;
        }

        return false;
    }

    /// <summary>The keys of the witnesses that no longer hold.</summary>
    public List<TKey> Broken<TKey>(Dictionary<TKey, Witness> witnesses)
        where TKey : notnull
    {
        List<TKey> broken = [];
        if (!_anyFell)
            return broken;
        foreach ((TKey key, Witness witness) in witnesses)
        {
            if (!Holds(witness))
                broken.Add(key);
        }

        return broken;
    }

    private bool Holds(Witness witness)
    {
        int[] path = witness.Path;
        for (int i = 1; i < path.Length; i++)
        {
            if (_fellInto.Contains(path[i]) && !IsLive(path[i - 1], path[i], witness.Key))
                return false;
        }

        return path.Length > 0;
    }

    /// <summary>For an edge that was live before the batch.</summary>
    private bool IsLive(int source, int target, uint key)
    {
        uint threshold = graph.Remote is null
            ? graph.Threshold(source, target)
            : _moved.GetValueOrDefault((source, target), Coin.Certain);
        return Coin.Flip(key, graph.Key(source, target)) < threshold;
    }
}
