using Influence.Core.Graphs;
using Influence.Core.Memory;
using Influence.Core.Sharding;
using Influence.EventLog.Changes;
using Influence.IndexWorker.Replicas;
using Influence.IndexWorker.Sharding;

namespace Influence.IndexWorker.Replaying;

/// <summary>
/// Folds a graph's shards one at a time. Only references tie them together, since one that any shard has is taken for all. So
/// each notes the edits at which it had a reference that others ask about, and a shard that was folded without knowing of one is
/// folded again. What a shard notes rests only on earlier edits, so this ends, with the shards that workers would have. Real
/// feeds seldom have such an edit.
/// </summary>
/// <param name="newReplica">Gives the fresh replica of a shard.</param>
/// <param name="fold">Takes such a replica through the history.</param>
internal sealed class ShardsInTurn(ShardMap map, Func<ShardRole, Replica> newReplica, Action<Replica> fold)
{
    public int Count => map.Shards.Length;

    /// <param name="take">Is given each shard's place and graph. A later graph of a place replaces the earlier one.</param>
    public void Fold(Action<int, InfluenceGraph> take)
    {
        HashSet<long>[] noted = [.. map.Shards.Select(_ => new HashSet<long>())];
        var told = new HashSet<long>?[Count];
        for (int place = 0, settled = 0; settled < Count; place = (place + 1) % Count, settled++)
        {
            HashSet<long> elsewhere = [.. noted.Where((_, other) => other != place).SelectMany(edits => edits)];
            if (told[place]?.SetEquals(elsewhere) == true)
                continue;
            told[place] = elsewhere;
            Heap.Reclaim(droppedBytes: GC.GetTotalMemory(forceFullCollection: false));
            noted[place] = FoldOne(place, elsewhere, take);
            settled = 0;
        }
    }

    private HashSet<long> FoldOne(int place, HashSet<long> elsewhere, Action<int, InfluenceGraph> take)
    {
        Replica replica = newReplica(new ShardRole(map, map.Shards[place]));
        var editor = new Editor(replica, elsewhere);
        replica.Editor = editor;
        fold(replica);
        take(place, replica.Graph);
        return editor.Noted;
    }

    /// <param name="elsewhere">The positions of the edits whose reference another shard has.</param>
    private sealed class Editor(Replica replica, HashSet<long> elsewhere) : IEditor
    {
        public HashSet<long> Noted { get; } = [];

        public void Apply(in Change edit)
        {
            InfluenceGraph graph = replica.Graph;
            ShardRole role = graph.Shard!;
            if (edit.Reference is { } reference && ShardFold.OthersAsk(edit, role) && graph.HasSupport(Digest.Of(reference)))
                Noted.Add(replica.Position);
            role.ReferenceIsElsewhere = elsewhere.Contains(replica.Position);
            if (edit.Op != Op.AddVertex)
                graph.Apply(edit);
        }
    }
}
