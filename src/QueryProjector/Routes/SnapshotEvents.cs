using Influence.QueryProjector.Http;
using Influence.QueryProjector.Model;

namespace Influence.QueryProjector.Routes;

/// <summary>What a stream tells of each new snapshot.</summary>
/// <param name="Top">How many accounts of the ranking it gives.</param>
internal sealed record SnapshotEvents(bool AreWhole, int Top)
{
    /// <summary>Null if the stream is to tell of none.</summary>
    public static SnapshotEvents? Of(string? snapshots, string? top) => snapshots switch
    {
        "whole" => new SnapshotEvents(AreWhole: true, Parameters.Top(top)),
        not (null or "false" or "true") =>
            throw RefusalException.BadRequest($"snapshots takes false, true or whole, not '{snapshots}'."),
        _ when top is not null => throw RefusalException.BadRequest("top takes effect only with snapshots=whole."),
        "true" => new SnapshotEvents(AreWhole: false, Top: 0),
        _ => null,
    };

    public object DataOf(Snapshot snapshot) => AreWhole
        ? snapshot
        : new Signal(snapshot.Graph, snapshot.Sequence, snapshot.Position, snapshot.Time) { Campaign = snapshot.Campaign };

    private sealed record Signal(string Graph, long Sequence, long Position, DateTime? Time) : Answer;
}
