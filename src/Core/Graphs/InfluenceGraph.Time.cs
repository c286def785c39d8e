namespace Influence.Core.Graphs;

// The clock, and what happens by it: interactions and adoptions come, fade and expire.
public sealed partial class InfluenceGraph
{
    /// <summary>Interactions and adoptions of this time or earlier are over.</summary>
    private long _expiredUpTo = long.MinValue;

    /// <summary>The latest time so far, or null before the first.</summary>
    public DateTime? Clock { get; private set; }

    /// <summary>How many interactions and adoptions have expired, or were too old to begin with.</summary>
    public long Expired { get; private set; }

    /// <summary>How many adoptions it holds.</summary>
    public int Adoptions => _learner.Table.Count;

    /// <summary>It grows whenever the clock alone has changed an edge.</summary>
    internal long Agings { get; private set; }

    /// <summary>Moves the clock, which never runs backwards.</summary>
    public void AdvanceTo(DateTime time)
    {
        if (time <= Clock)
            return;
        if (Clock is null)
        {
            _live.Date(time.Ticks);
            _masks.Parked.Date(time.Ticks);
            _learner.Date(time.Ticks);
        }

        Clock = time;
        Age();
    }

    /// <summary>Adds one act of influence, such as a repost, which lasts as long as the window.</summary>
    /// <param name="time">Moves the clock. Without one, the interaction takes the clock's time.</param>
    public ChangeOutcome AddInteraction(
        string source,
        string target,
        double? probability = null,
        string? reference = null,
        string? kind = null,
        double? weight = null,
        DateTime? time = null)
    {
        if (Arrive(time) is not { } ticks)
            return ChangeOutcome.Applied;
        return Add(source, target, reference, new Support(Digest.Of(reference), kind, weight, ticks), probability);
    }

    /// <summary>Notes that an account has taken up an item, such as a post or a product. Only its first time counts.</summary>
    /// <param name="source">Whom it came from. It is then also an interaction, with this reference, kind and weight.</param>
    /// <param name="time">Moves the clock. Without one, the adoption takes the clock's time.</param>
    public ChangeOutcome Adopt(
        string id,
        string item,
        string? source = null,
        string? reference = null,
        string? kind = null,
        double? weight = null,
        DateTime? time = null)
    {
        if (Arrive(time, counts: CountsAdoptions) is not { } ticks)
            return ChangeOutcome.Applied;
        var digest = Digest.Of(reference);
        if (IsTaken(reference, digest))
            return ChangeOutcome.Repeated;
        if (source is null || source == id)
        {
            bool isFirst = _learner.Adopt(id, item, source: null, isNewEdge: false, reference, ticks);
            return isFirst ? ChangeOutcome.Applied : ChangeOutcome.Repeated;
        }

        int edges = EdgeCount;
        Add(source, id, reference, new Support(digest, kind, weight, ticks), probability: null);
        _learner.Adopt(id, item, source, isNewEdge: EdgeCount > edges, reference, ticks);
        return ChangeOutcome.Applied;
    }

    /// <summary>How many others each account has drawn to interact or adopt since a time.</summary>
    internal IEnumerable<KeyValuePair<string, int>> DegreesSince(long time) => _live.EdgesOfInteractionsSince(time)
        .Concat(_learner.EdgesCreditedSince(time))
        .Distinct()
        .CountBy(edge => edge.Source)
        .Select(source => KeyValuePair.Create(Draft.Id(source.Key), source.Value));

    /// <inheritdoc cref="Learning.Learner.CreditedFor"/>
    internal IEnumerable<string> CreditedFor(string id, string item) => _learner.CreditedFor(id, item);

    /// <summary>Moves the clock for an interaction or adoption. Gives its time in ticks, or null if it has expired.</summary>
    private long? Arrive(DateTime? time, bool counts = true)
    {
        if (time is { } known)
            AdvanceTo(known);
        long ticks = (time ?? Clock)?.Ticks ?? Support.Undated;
        if (ticks > _expiredUpTo)
            return ticks;
        Expired += counts ? 1 : 0;
        return null;
    }

    /// <summary>Lets the past fade and expire as far as the clock and the settings say.</summary>
    private void Age()
    {
        var decay = Decay.At(Clock, _settings.HalfLife);
        bool faded = _live.Age(decay) | _learner.Age(decay);
        _expiredUpTo = _settings.ExpiredUpTo(Clock);
        if (!_settings.Expires)
            return;
        int expired = _live.Expire(_expiredUpTo) + _masks.Parked.Expire(_expiredUpTo);
        int adoptions = _learner.Expire(_expiredUpTo);
        Expired += expired + (CountsAdoptions ? adoptions : 0);
        if (faded || expired + adoptions > 0)
            Agings++;
        _masks.Tidy();
    }
}
