using Influence.Core.Giants;
using Influence.Core.Graphs;
using Influence.Core.Selection;
using Influence.Core.Settings;
using Influence.Core.Sketches;

namespace Influence.Core.Strategies.Sketch;

/// <summary>Keeps the index current and runs lazy greedy over it at each evaluation.</summary>
internal sealed class SketchStrategy(Topology graph, GraphSettings settings, EngineOptions options) : IStrategy
{
    /// <summary>A sentinel's seat is not contested if nobody could add one part in this many from it.</summary>
    private const int NegligibleGain = 400;

    /// <summary>Below so many members a sketch, counting a gain again is quicker than keeping it current.</summary>
    private const int MembersOfSmallSketch = 4;

    /// <summary>Beyond so many members a sketch, greedy needs the survey that only a plain coverage has.</summary>
    private const int MembersOfLargeSketch = 64;

    private readonly ChoosingIndex _index = new(graph, settings, options);
    private readonly RememberedGains _gains = new();
    private readonly KeptCoverage _scored = new();
    private LazyGreedy _greedy = new(graph, settings) { GivesCeiling = true };
    private Choice _choice;

    public long Bytes => _index.Sketches.Bytes + _gains.Bytes + _scored.Bytes;

    public bool FollowsSweeps => true;

    private SketchView Index => _index.Sketches.Current;

    /// <summary>The paper's budget weighs whole sketches.</summary>
    public void Guard(int[] sentinels) => _index.Sketches.Guard(_index.Settings.Beta is null ? sentinels : []);

    public void Join(SketchPool? pool) => _index.Sketches.Join(_index.Settings.Beta is null ? pool : null);

    public bool TryAsk(GraphSettings other)
    {
        _index.Settings = other;
        _greedy = new LazyGreedy(graph, other) { GivesCeiling = true };
        return true;
    }

    public void Follow(GraphDelta delta) => _index.Sketches.Follow(delta);

    public IReadOnlyList<int> Propose() => _index.Choose(index => _choice = Choose(index));

    public long Score(IReadOnlyList<int> seeds)
    {
        if (ReferenceEquals(seeds, _choice.Seeds))
            return _choice.Total;
        _scored.Cover(Index, seeds);
        return (long)(_scored.Count + Index.Probes.Of(seeds).Count);
    }

    public double? Ceiling(IReadOnlyList<int> seeds) => ReferenceEquals(seeds, _choice.Seeds) && _choice.Ceiling is { } covered
        ? Certificate.Ceiling(_index.Sketches, covered)
        : Certificate.Ceiling(_index.Sketches, _greedy, seeds);

    public IReadOnlyList<int> Leaders(int count) =>
        Index.HasSentinels ? GiantLeaders.Of(Index, count) : Index.Ranking.Leaders(count);

    public void Report(IDictionary<string, double> statistics) => _index.Sketches.Report(statistics);

    public void Release()
    {
        _index.Sketches.Release();
        _gains.Release();
        _scored.Release();
    }

    public void Save(BinaryWriter writer) => _index.Sketches.Save(writer);

    public void Load(BinaryReader reader) => _index.Sketches.Load(reader);

    /// <summary>Under a budget greedy walks twice, in different orders.</summary>
    private Choice Choose(SketchView index)
    {
        if (index.HasSentinels)
            return ChooseGuarded(index);
        bool mayRemember = _greedy.Constraints.Budget is null
            && _index.Settings.Pin.Count + _index.Settings.K < KeptCoverage.LastRank / 2
            && index.MemberCount >= MembersOfSmallSketch * index.SketchCount
            && index.MemberCount < MembersOfLargeSketch * index.SketchCount;
        return mayRemember ? _gains.Walk(index, gains => _greedy.Choose(gains)) : _greedy.Choose(index.Coverage);
    }

    /// <summary>
    /// Greedy begins with the sentinels. But their seats may be worth more to others, who reach the giant component as well or
    /// something larger, so it also chooses without them where that could matter.
    /// </summary>
    private Choice ChooseGuarded(SketchView index)
    {
        int[] sentinels = index.Sentinels;
        if (sentinels.Length > Math.Max(_greedy.Constraints.K, _greedy.Constraints.Pins().Count))
            return ChooseFreely(index);
        Choice guarded = _greedy.Choose(index.Coverage, opening: sentinels);
        guarded = guarded with { Total = guarded.Total + index.GuardedCount };
        long bestGain = index.Ranking.Leaders(1).Sum(index.CountOf);
        if (bestGain * NegligibleGain <= guarded.Total)
            return guarded;
        Choice free = ChooseFreely(index);
        return free.Total > guarded.Total + (guarded.Total / NegligibleGain) ? free : guarded;
    }

    private Choice ChooseFreely(SketchView index)
    {
        Choice choice = _greedy.Choose(index.Coverage);
        return choice with { Total = choice.Total + (long)index.Probes.Of(choice.Seeds).Count };
    }
}
