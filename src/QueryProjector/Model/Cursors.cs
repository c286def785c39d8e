namespace Influence.QueryProjector.Model;

/// <summary>Whose results are meant: a graph's own, or those of one of its campaigns.</summary>
internal readonly record struct Subject(string Graph, string? Campaign = null);

internal enum MomentKind
{
    Position,
    Time,
    Snapshot,
}

/// <summary>A point in a graph's history: a position, a time in ticks, or a snapshot's sequence number.</summary>
internal readonly record struct Moment(MomentKind Kind, long Value)
{
    public static Moment Start => new(MomentKind.Position, 0);

    public static Moment Now => new(MomentKind.Position, long.MaxValue);

    /// <summary>None of these falls as the sequence rises. Changes have a sequence of their own, which is no moment.</summary>
    public string Column => Kind switch
    {
        MomentKind.Time => "time",
        MomentKind.Snapshot => "sequence",
        _ => "position",
    };
}

/// <summary>From one moment to another, with both.</summary>
internal readonly record struct Period(Moment From, Moment To);

/// <summary>From one sequence number to another, with both.</summary>
internal readonly record struct Stretch(long First, long Last);

/// <summary>A run of rows by sequence, beginning just past <paramref name="After"/>.</summary>
internal readonly record struct Page(long? After, int Limit, bool Descending = false)
{
    public Period Period { get; init; } = new(Moment.Start, Moment.Now);

    /// <summary>SQL that takes the ends of a <see cref="Stretch"/> as its second and third parameters.</summary>
    public string Clause => $"sequence BETWEEN ?2 AND ?3 ORDER BY sequence{(Descending ? " DESC" : "")}";

    /// <summary>What earlier pages have left of a stretch.</summary>
    public Stretch RestOf(Stretch whole)
    {
        if (After is not { } after)
            return whole;
        if (Descending)
            return whole with { Last = Math.Min(whole.Last, after - 1) };
        return after < whole.Last ? whole with { First = Math.Max(whole.First, after + 1) } : new Stretch(First: 1, Last: 0);
    }
}

/// <summary>How far one partition of a topic has been folded. The last record's hash tells this log from another.</summary>
internal sealed record Bookmark(string Topic, int Partition, long Next, long LastOffset, byte[] LastHash);
