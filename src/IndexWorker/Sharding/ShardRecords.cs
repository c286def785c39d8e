using Influence.Core.Graphs;
using Influence.EventLog;
using Influence.EventLog.Changes;
using Influence.IndexWorker.Replicas;

namespace Influence.IndexWorker.Sharding;

/// <summary>One of a graph's records, decoded.</summary>
/// <param name="Change">Null for a record that is set aside.</param>
internal sealed record ShardRecord(long Offset, Change[] Rescues, Change? Change)
{
    public Digest Reference { get; } = Digest.Of(Change?.Reference);
}

/// <summary>Reads a graph's records for a shard, no further than its home has. After a failure of the log it can go on.</summary>
internal sealed class ShardRecords(IEventLog log, string graph, CancellationToken cancellation) : IDisposable
{
    /// <summary>A new reader is quicker than passing over more records of other graphs.</summary>
    private const int MostSkipped = 10_000;

    private static readonly TimeSpan PollWait = TimeSpan.FromMilliseconds(100);

    private readonly ChangeDecoder _decoder = new(log.Codec);
    private readonly Queue<LogRecord> _read = new();
    private ILogReader? _reader;

    /// <summary>Those that have been decoded and not folded.</summary>
    public Queue<ShardRecord> Ahead { get; } = new();

    /// <summary>Decodes records of the assignment, until so many are ahead or it has no more.</summary>
    public void Fill(Assignment assignment, int count)
    {
        _decoder.Rescues.Clear();
        _decoder.Rescues.AddRange(assignment.Rescues);
        while (Ahead.Count < count && TryPeek(assignment, out LogRecord record))
        {
            bool decoded = _decoder.TryDecode(record, out Change change, out _);
            Ahead.Enqueue(new ShardRecord(record.Offset, _decoder.RescuesAt(record.Offset), decoded ? change : null));
            _read.Dequeue();
        }
    }

    public void Dispose() => _reader?.Dispose();

    private bool TryPeek(Assignment assignment, out LogRecord record)
    {
        while (!_read.TryPeek(out record))
        {
            if (_reader is null || _reader.Position < assignment.From - MostSkipped)
                Restart(assignment.From);
            if (_reader!.Position >= assignment.To)
                return false;
            Poll(assignment.From);
        }

        return record.Offset < assignment.To;
    }

    private void Poll(long from)
    {
        try
        {
            foreach (LogRecord record in _reader!.Poll(PollWait, cancellation).Where(record => record.Key == graph))
                _read.Enqueue(record);
        }
        catch (HistoryMissingException) when (_reader!.Position < from)
        {
            Restart(from);
        }
    }

    private void Restart(long from)
    {
        _reader?.Dispose();
        _reader = null;
        _reader = log.Read(Topic.GraphChanges, log.PartitionOf(graph), from);
    }
}
