using Influence.Core;
using Influence.Core.Analysis;
using Influence.Core.Graphs;
using Influence.Core.Sketches;
using Influence.Core.Tracking;
using Influence.IndexWorker.Notes;
using Influence.IndexWorker.Replicas;

namespace Influence.IndexWorker.Evaluators;

/// <summary>
/// Follows a replica's batches with its indexes, and turns each into outputs. It reads only the committed graph, never the log or
/// a clock, so the replica may fold on meanwhile. It belongs to one thread at a time.
/// </summary>
internal sealed class Evaluator
{
    /// <summary>Stands in a checkpoint for whichever other engine version made the last evaluation.</summary>
    private const int OtherEngine = 0;

    private readonly Replica _replica;
    private readonly EngineOptions _engine;
    private readonly Func<string?, bool> _isWanted;
    private readonly SketchPool _pool;
    private readonly OutputSeries _own;
    private readonly ShownAccounts _shown;
    private long _evaluatedPosition;

    // How many of the other engine's evaluations at the adopted position are yet to come by.
    private long _adoptedToCome;
    private bool _takenIsAdopted;

    // Null once this engine version has evaluated the graph.
    private AdoptedGraph? _adopted;

    /// <param name="isWanted">
    /// Which campaigns it evaluates, with null for the graph's own question. Unless that is all, it must not be saved.
    /// </param>
    public Evaluator(Replica replica, EngineOptions engine, Func<string?, bool> isWanted)
    {
        _replica = replica;
        _engine = engine;
        _isWanted = isWanted;
        _pool = new SketchPool(_replica.Graph.Topology);
        _own = new OutputSeries(replica, campaign: null, new SeedTracker(_replica.Graph, engine) { Pool = _pool });
        _shown = new ShownAccounts(replica.Name, replica.Graph.Topology);
        Campaigns = new CampaignEvaluator(replica, _pool, engine, isWanted);
    }

    public CampaignEvaluator Campaigns { get; }

    /// <summary>How many seed-set changes and snapshots there have been of the graph's own question.</summary>
    public (long Changes, long Snapshots) Sequences => (_own.Changes, _own.Snapshots);

    /// <summary>Up to this position another engine version has published. It is -1 once all those batches are taken.</summary>
    public long AdoptedPosition { get; private set; } = -1;

    /// <summary>The memory that <see cref="Release"/> would free.</summary>
    public long IndexBytes => Trackers.Sum(tracker => tracker.IndexBytes) + (_adopted?.IndexBytes ?? 0);

    private IEnumerable<SeedTracker> Trackers => Campaigns.Trackers.Append(_own.Tracker);

    /// <summary>
    /// Takes the batch that ends at the replica's evaluation point. Neither may be doing anything else meanwhile.
    /// </summary>
    public Batch Take()
    {
        Campaigns.Prepare(_replica.DueCampaigns);
        if (_replica.IsDueOnlyForCampaigns)
            return _replica.EndBatch();
        _own.Tracker.Prepare(_replica.Settings);
        Batch batch = _replica.EndBatch();

        // This is settled here, since the replica asks whether it may save a checkpoint before the batch is finished.
        _takenIsAdopted = batch.Position <= AdoptedPosition;
        if (batch.Position == AdoptedPosition)
            _adoptedToCome--;
        if (!_takenIsAdopted || _adoptedToCome == 0)
            AdoptedPosition = -1;
        return batch;
    }

    public BatchOutputs Evaluate(Batch batch)
    {
        using GraphDelta delta = batch.Delta;
        _evaluatedPosition = batch.Position;
        List<Outputs> outputs = Campaigns.End(batch);
        if (batch.IsOnlyForCampaigns)
        {
            _pool.PassEmptyBatch();
            _own.Tracker.PassEmptyBatch();
            Campaigns.PassEmptyBatch(batch.Campaigns);
        }
        else if (EvaluateOwn(batch) is { } own)
        {
            outputs.Add(own);
        }

        outputs.AddRange(Campaigns.Evaluate(batch));
        return _shown.Follow(batch, outputs);
    }

    /// <summary>
    /// Takes as given what another engine version published, which this one could not recompute, and goes on from its set. Call
    /// it before the replica folds anything.
    /// </summary>
    /// <param name="handover">It lies beyond the snapshots that there have been.</param>
    public void Adopt(Handover handover, long changes)
    {
        _replica.Handover = handover;
        AdoptedPosition = handover.Position;
        _adoptedToCome = handover.Last.sequence - Math.Max(_own.Snapshots, handover.First.sequence - 1);
        _own.Changes = changes;
        _own.Snapshots = handover.Last.sequence;
        _own.Tracker.Adopt(changes == 0 ? null : [.. handover.Last.seeds.Select(seed => seed.id)]);
        _own.TrackRecord.Clear();
        if (_replica.Edits > 0)
            _adopted = new AdoptedGraph(_replica.Graph, _replica.Settings, _engine);
    }

    /// <inheritdoc cref="GraphFold.CountOnFrom"/>
    public void CountOnFrom(Floor floor)
    {
        (_own.Changes, _own.Snapshots) = floor.Sequences.GetValueOrDefault(Floor.Own);
        Campaigns.CountOnFrom(floor);
    }

    /// <inheritdoc cref="GraphFold.Raise"/>
    public Floor Raise(Floor floor) => Campaigns.Raise(floor.AtLeast(campaign: null, new Counted(_own.Changes, _own.Snapshots)));

    /// <param name="campaign">Null stands for the graph's own question.</param>
    public Estimate Estimate(IReadOnlyList<string> ids, string? campaign)
    {
        SeedTracker? tracker = campaign is null ? _adopted?.Tracker ?? _own.Tracker : Campaigns.TrackerOf(campaign);
        if (tracker is null)
            return IndexWorker.Estimate.None(EstimateStatus.UnknownCampaign);
        string[] unknown = [.. ids.Where(id => !tracker.Knows(id)).Distinct()];
        return unknown.Length > 0
            ? new Estimate(EstimateStatus.UnknownIds, default, _evaluatedPosition, unknown, null)
            : new Estimate(EstimateStatus.Answered, tracker.SpreadOf(ids), _evaluatedPosition, [], null);
    }

    /// <inheritdoc cref="Estimate"/>
    public Estimate Explain(string id, string? campaign)
    {
        SeedTracker? tracker = campaign is null ? _own.Tracker : Campaigns.TrackerOf(campaign);
        if (tracker is null)
            return IndexWorker.Estimate.None(EstimateStatus.UnknownCampaign);
        Explanation? explanation = campaign is null && _adopted is not null
            ? _adopted.Explain(id, tracker.Standing)
            : tracker.Explain(id);
        return explanation is null
            ? new Estimate(EstimateStatus.UnknownIds, default, _evaluatedPosition, [id], null)
            : new Estimate(EstimateStatus.Answered, explanation.Reach, _evaluatedPosition, [], null)
            {
                Explanation = explanation,
            };
    }

    /// <inheritdoc cref="Estimate"/>
    public Estimate Search(string text, int limit, string? campaign)
    {
        SeedTracker? tracker = campaign is null ? _own.Tracker : Campaigns.TrackerOf(campaign);
        if (tracker is null)
            return IndexWorker.Estimate.None(EstimateStatus.UnknownCampaign);
        AccountMatches matches = campaign is null && _adopted is not null
            ? _adopted.Search(text, limit, tracker.Standing)
            : tracker.Search(text, limit);
        return new Estimate(EstimateStatus.Answered, default, _evaluatedPosition, [], null) { Matches = matches };
    }

    /// <summary>Builds the indexes that the next evaluation would, and changes none of its answers.</summary>
    public void Warm()
    {
        foreach (SeedTracker tracker in Trackers)
            tracker.Warm();
    }

    /// <summary>Drops the indexes. They are rebuilt when next needed, and answer as they would have.</summary>
    public void Release()
    {
        foreach (SeedTracker tracker in Trackers)
            tracker.Release();
        _adopted?.Release();
    }

    /// <summary>The graph's own tracker comes last, since another engine version reads only its beginning.</summary>
    public void Save(BinaryWriter writer)
    {
        _own.TrackRecord.Save(writer);
        _shown.Save(writer);
        Campaigns.Save(writer);
        writer.Write(_own.Changes);
        writer.Write(_own.Snapshots);
        writer.Write(_adopted is null ? EngineOptions.EngineVersion : OtherEngine);
        _own.Tracker.Save(writer);
    }

    /// <summary>The replica has been loaded from the same checkpoint.</summary>
    public void Load(BinaryReader reader, int format)
    {
        Action? loadCampaigns = null;
        if (format > 1)
        {
            _own.TrackRecord.Load(reader);
            _shown.Load(reader);
            loadCampaigns = Campaigns.Load(reader);
        }

        _own.Changes = reader.ReadInt64();
        _own.Snapshots = reader.ReadInt64();
        bool sameEngine = reader.ReadInt32() == EngineOptions.EngineVersion;
        bool goesOn = sameEngine && !_replica.IsWhatIf;
        _own.Tracker.Load(reader, _replica.Settings, goesOn);
        _evaluatedPosition = _replica.Position;

        // The record is that of the published seeds, so it says nothing of those that other settings would have chosen.
        if (!goesOn)
            _own.TrackRecord.Clear();
        if (!sameEngine && !_replica.IsWhatIf)
        {
            _replica.Graph.Commit(_replica.Settings);
            _adopted = new AdoptedGraph(_replica.Graph, _replica.Settings, _engine);
        }

        if (!_isWanted(null))
            _own.Tracker.End();
        loadCampaigns?.Invoke();
    }

    /// <summary>Returns null for a batch that another engine version has published.</summary>
    private Outputs? EvaluateOwn(Batch batch)
    {
        _adopted = _takenIsAdopted ? new AdoptedGraph(_replica.Graph, batch.Settings, _engine) : null;
        if (_takenIsAdopted || !_isWanted(null))
            return null;
        return _own.Evaluate(batch, batch.Settings) with { Redaction = OutputShapes.Redaction(_replica.Name, batch) };
    }
}
