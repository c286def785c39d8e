using Influence.Core;
using Influence.Core.Graphs;
using Influence.EventLog.Changes;
using Influence.IndexWorker.Evaluators;
using Influence.IndexWorker.Notes;
using Influence.IndexWorker.Replicas;

namespace Influence.IndexWorker;

/// <summary>
/// A replica and its evaluator: together the one function from state and change to state and outputs, and what a checkpoint
/// holds. Replays and comparisons run the two in turn, and a worker side by side.
/// </summary>
/// <param name="isWanted">Which campaigns are evaluated, with null for the graph's own question. By default all are.</param>
internal sealed class GraphFold(Replica replica, EngineOptions engine, Func<string?, bool>? isWanted = null)
{
    /// <summary>
    /// The one that is written. Format 1 has refs as text, unsorted edges, and no adoptions, track record or campaigns.
    /// </summary>
    public const int NewestFormat = InfluenceGraph.SavedFormat;

    public Replica Replica => replica;

    public Evaluator Evaluator { get; } = new(replica, engine, isWanted ?? (_ => true));

    /// <summary>A batch is not part of a checkpoint, so one is taken only between batches.</summary>
    public bool CanSave => !replica.Unevaluated && replica.Position > Evaluator.AdoptedPosition;

    /// <exception cref="GraphHaltedException">The change is of a kind that this release does not know.</exception>
    public BatchOutputs? Step(in Change change) => replica.Apply(change).Evaluate ? Evaluator.Evaluate(Evaluator.Take()) : null;

    /// <summary>A <see cref="Step"/> that gives only the outputs of the graph's own question.</summary>
    public Outputs? Apply(in Change change) => Step(change)?.Own;

    /// <summary>Makes a fresh fold that of a graph whose name a deleted one had, if there is a floor.</summary>
    public GraphFold CountOnFrom(Floor? floor)
    {
        if (floor is null)
            return this;
        replica.CountOnFrom(floor.Position);
        Evaluator.CountOnFrom(floor);
        return this;
    }

    /// <summary>A floor that also covers all that this fold has published.</summary>
    public Floor Raise(Floor floor) => Evaluator.Raise(floor.AtLeast(replica.Position));

    public void Save(BinaryWriter writer)
    {
        replica.Save(writer);
        replica.Campaigns.Save(writer);
        Evaluator.Save(writer);
    }

    public void Load(BinaryReader reader, int format)
    {
        replica.Load(reader, format);
        if (format > 1)
            replica.LoadCampaigns(reader);
        Evaluator.Load(reader, format);
    }

    /// <summary>For a sharded graph, whose shards save the edges.</summary>
    public void SaveHome(BinaryWriter writer)
    {
        replica.Save(writer);
        replica.Graph.SaveDegrees(writer);
        replica.Campaigns.Save(writer);
        Evaluator.Save(writer);
    }

    /// <param name="loadShards">Adds the edges, unless they are to stay in shards.</param>
    public void LoadHome(BinaryReader reader, Action loadShards)
    {
        replica.Load(reader, NewestFormat);
        replica.Graph.LoadDegrees(reader);
        loadShards();
        replica.RestartCadence();
        replica.LoadCampaigns(reader);
        Evaluator.Load(reader, NewestFormat);
    }
}
