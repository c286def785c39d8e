using Influence.Core.Graphs;
using Influence.Core.Sharding;
using Influence.EventLog;
using Influence.EventLog.Changes;
using Influence.IndexWorker.Replicas;

namespace Influence.IndexWorker.Sharding;

/// <summary>
/// Folds a graph's records into one shard. Only references tie the shards together, since one that any shard has is taken for
/// all. So each looks ahead for a record that others would misjudge, which real feeds seldom have, and folds that one first.
/// </summary>
internal sealed class ShardFold : IEditor, IDisposable
{
    private const int RecordsAtOnce = 4096;

    private readonly ShardRole _role;
    private readonly ShardRecords _records;
    private readonly HashSet<Digest> _written = [];
    private FoldReport _report = new();
    private (long Expired, long Agings)? _reported;
    private Digest _reference;

    public ShardFold(IEventLog log, string graph, ShardRole role, CancellationToken cancellation)
    {
        _role = role;
        _records = new ShardRecords(log, graph, cancellation);
        Replica = new Replica(graph, shard: role) { Editor = this };
    }

    public Replica Replica { get; }

    private InfluenceGraph Graph => Replica.Graph;

    /// <summary>Whether what another shard does with an edit depends on whether its reference is taken.</summary>
    public static bool OthersAsk(in Change edit, ShardRole role) => edit.Op switch
    {
        Op.Adopt or Op.Block => true,
        Op.Unblock => edit.HasEnds,
        _ => AccountThatActs(edit) is { } account && !role.Holds(account),
    };

    /// <summary>Looks at so many records at most.</summary>
    public Outlook Look(Assignment assignment, int count)
    {
        _records.Fill(assignment, count + 1);
        _written.Clear();
        foreach ((int place, ShardRecord record) in _records.Ahead.Index())
        {
            if (place == count || record.Offset >= assignment.To)
                return new Outlook(Math.Min(record.Offset, assignment.To), HoldsNext: false);
            if (record is not { Change: { } change, Reference.IsNone: false })
                continue;
            if (OthersAsk(change, _role) && (_written.Contains(record.Reference) || Graph.HasSupport(record.Reference)))
                return new Outlook(record.Offset, HoldsNext: place == 0);
            if (MayGiveSupport(change))
                _written.Add(record.Reference);
        }

        return new Outlook(assignment.To, HoldsNext: false);
    }

    /// <summary>After a failure of the log it can be called again.</summary>
    /// <param name="reports">If not, the home has been told of these records before.</param>
    public FoldReport Fold(Assignment assignment, bool reports)
    {
        _reported ??= (Graph.Expired, Graph.Agings);
        while (TryTake(assignment) is { } record)
        {
            _role.ReferenceIsElsewhere = assignment.TakenElsewhere.BinarySearch(record.Offset) >= 0;
            _reference = record.Offset == assignment.To - 1 ? record.Reference : default;
            ApplyRescues(record);
            if (record.Change is { } change)
                Replica.Apply(change);
            if (!reports && _report.Outcomes.Count >= RecordsAtOnce)
                _report = new FoldReport();
        }

        FoldReport report = reports ? _report : new FoldReport();
        report.LiveEdges = Graph.EdgeCount;
        report.ParkedEdges = Graph.ParkedCount;
        report.Expired = Graph.Expired - _reported.Value.Expired;
        report.Aged = Graph.Agings != _reported.Value.Agings;
        _report = new FoldReport();
        _reported = reports ? (Graph.Expired, Graph.Agings) : null;
        return report;
    }

    /// <summary>
    /// Applies the rescues that begin at the next record. Folding that applies them again, to no further effect.
    /// </summary>
    public void BeginNext(Assignment assignment)
    {
        _reported ??= (Graph.Expired, Graph.Agings);
        _records.Fill(assignment, count: 1);
        if (_records.Ahead.TryPeek(out ShardRecord? next))
            ApplyRescues(next);
    }

    public void Dispose() => _records.Dispose();

    void IEditor.Apply(in Change edit)
    {
        _report.HadReference = !_reference.IsNone && Graph.HasSupport(_reference);
        bool isOwn = AccountThatActs(edit) is not { } account || _role.Holds(account);
        bool isPassedOver = edit.Op == Op.AddVertex || (edit.Op is Op.AddEdge or Op.Interact && !isOwn);
        ChangeOutcome outcome = isPassedOver ? ChangeOutcome.Absent : Graph.Apply(edit);
        _report.Outcomes.Add((byte)outcome);
        if (isOwn && outcome == ChangeOutcome.Applied && Replica.Settings.Horizon is not null)
            _report.Activity.Note(edit, Graph);
    }

    /// <summary>The target of the edge that an edit adds or removes, if it is about one.</summary>
    private static string? AccountThatActs(in Change edit) => edit.Op switch
    {
        Op.AddEdge or Op.Interact => edit.Target,
        Op.RemoveEdge or Op.Revoke when edit.HasEnds => edit.Target,
        Op.Adopt => edit.Id,
        _ => null,
    };

    private bool MayGiveSupport(in Change edit) =>
        edit is { Op: Op.AddEdge or Op.Interact or Op.Adopt, Source: not null }
        && AccountThatActs(edit) is { } account
        && _role.Holds(account);

    private ShardRecord? TryTake(Assignment assignment)
    {
        if (_records.Ahead.Count == 0)
            _records.Fill(assignment, RecordsAtOnce);
        return _records.Ahead.TryPeek(out ShardRecord? next) && next.Offset < assignment.To ? _records.Ahead.Dequeue() : null;
    }

    private void ApplyRescues(ShardRecord record)
    {
        foreach (Change rescue in record.Rescues)
            Replica.Apply(rescue);
    }
}
