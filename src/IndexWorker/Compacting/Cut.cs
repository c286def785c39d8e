using Influence.EventLog;
using Influence.EventLog.Changes;
using Influence.IndexWorker.Checkpoints;

namespace Influence.IndexWorker.Compacting;

/// <summary>Where a partition's kept history should begin.</summary>
/// <param name="KeptSince">What was ingested from this time on is to be kept.</param>
/// <param name="OldBefore">The records before this offset are older than that, and may go.</param>
/// <param name="ErasedBefore">The records before this offset must go, since they may name an erased account.</param>
/// <param name="NeededFrom">Workers need the records from this offset on. Neither of the others lies beyond it.</param>
internal sealed record Cut(DateTime KeptSince, long OldBefore, long ErasedBefore, long NeededFrom)
{
    private static readonly TimeSpan BelievedLead = TimeSpan.FromHours(1);

    public long Offset => Math.Max(OldBefore, ErasedBefore);

    public static Cut Find(
        IEventLog log, int partition, PartitionLedger ledger, long neededFrom, DateTime now, TimeSpan keep,
        CancellationToken cancellation)
    {
        long start = ledger.Held.Start;
        var since = new DateTime(Math.Max(0, now.Ticks - keep.Ticks), DateTimeKind.Utc);
        long oldBefore = start;
        var reader = new ChangeReader(log.Codec);
        foreach (LogRecord record in log.ReadRange(Topic.GraphChanges, partition, start, neededFrom, cancellation))
        {
            // A record without a believable time counts as being as young as the next that has one.
            if (IngestTime(reader, record) is not { } time || time > now + BelievedLead)
                continue;
            if (time >= since)
                break;
            oldBefore = record.Offset + 1;
        }

        long erasedBefore = Eraser.ErasuresIn(log, partition, start, neededFrom, cancellation)
            .Select(erasure => PastRescues(ledger, erasure.Offset))
            .Append(start)
            .Max();
        return new Cut(since, oldBefore, Math.Min(erasedBefore, neededFrom), neededFrom);
    }

    /// <summary>When the first record of a stretch that has a believable time was ingested.</summary>
    public static DateTime? FirstTimeIn(
        IEventLog log, int partition, OffsetRange stretch, DateTime now, CancellationToken cancellation)
    {
        var reader = new ChangeReader(log.Codec);
        return log.ReadRange(Topic.GraphChanges, partition, stretch.Start, stretch.End, cancellation)
            .Select(record => IngestTime(reader, record))
            .FirstOrDefault(time => time <= now + BelievedLead);
    }

    /// <summary>The settings of a rescue from before an erasure may name the account too, so its stretch goes too.</summary>
    private static long PastRescues(PartitionLedger ledger, long erasure) => ledger.Rescues.Decided
        .Where(rescue => rescue.Holds!.From <= erasure && rescue.Settings.Keys.Any(name => SettingNames.WithIds.Contains(name)))
        .Select(rescue => rescue.Holds!.Until)
        .Append(erasure + 1)
        .Max();

    private static DateTime? IngestTime(ChangeReader reader, LogRecord record)
    {
        try
        {
            return record.Value is null ? null : reader.Read(record.Value).IngestTime;
        }
        catch (Exception unreadable) when (unreadable is UndecodableRecordException or UnknownSchemaException)
        {
            return null;
        }
    }
}
