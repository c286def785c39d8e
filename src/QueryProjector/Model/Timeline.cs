namespace Influence.QueryProjector.Model;

/// <summary>Turns moments into the sequence numbers of one subject's snapshots and changes.</summary>
internal sealed class Timeline(ModelConnection connection, long graph)
{
    private const long Never = long.MaxValue;

    /// <summary>The newest that is kept, at or before the moment.</summary>
    public long? SnapshotAt(Moment at) => Newest("snapshots", at);

    /// <summary>The change that stood at the moment.</summary>
    public long? ChangeAt(Moment at)
    {
        if (at.Kind != MomentKind.Snapshot)
            return Newest("changes", at);
        return SnapshotAt(at) is { } snapshot ? ChangeOfSnapshot.Find(connection, graph, snapshot) : null;
    }

    public Stretch Snapshots(Period period) => Within("snapshots", period, SnapshotAt);

    public Stretch Changes(Period period) => Within("changes", period, ChangeAt);

    private Stretch Within(string table, Period period, Func<Moment, long?> standing)
    {
        long last = standing(period.To) ?? 0;
        if (period.From.Kind != MomentKind.Snapshot)
            return new Stretch(Oldest(table, period.From) ?? Never, last);
        bool isYetToCome = Oldest("snapshots", period.From) is null;
        return new Stretch(isYetToCome ? Never : standing(period.From) ?? 0, last);
    }

    private long? Newest(string table, Moment at) => connection.Number(
        $"SELECT sequence FROM {table} WHERE graph = ?1 AND {at.Column} <= ?2 ORDER BY {at.Column} DESC, sequence DESC LIMIT 1",
        graph, at.Value);

    private long? Oldest(string table, Moment from) => connection.Number(
        $"SELECT sequence FROM {table} WHERE graph = ?1 AND {from.Column} >= ?2 ORDER BY {from.Column}, sequence LIMIT 1",
        graph, from.Value);
}
