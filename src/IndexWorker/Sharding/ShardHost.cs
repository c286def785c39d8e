using Influence.EventLog;
using Influence.IndexWorker.Running;
using Microsoft.Extensions.Logging;

namespace Influence.IndexWorker.Sharding;

/// <summary>
/// The shards that lie on one partition, for as long as a worker has that. It keeps nothing that a home cannot have it make
/// again. Any thread may call it.
/// </summary>
/// <param name="start">Starts a piece of work.</param>
internal sealed class ShardHost(
    IEventLog log, int chunkBytes, ILogger logger, Func<Func<byte[]>, Task<byte[]>> start) : IDisposable
{
    /// <summary>A call is answered within this time, if only to say that it is under way.</summary>
    public static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(1);

    private readonly Lock _gate = new();
    private readonly Dictionary<string, Session> _byGraph = [];
    private bool _closed;

    public int Count
    {
        get
        {
            lock (_gate)
                return _byGraph.Count;
        }
    }

    public async Task<byte[]> AnswerAsync(byte[] call, CancellationToken cancellation)
    {
        try
        {
            return await Begin(call).WaitAsync(LongestWait, cancellation);
        }
        catch (TimeoutException)
        {
            return [(byte)Reply.Working];
        }
    }

    /// <summary>Drops the shards whose homes have gone without a word.</summary>
    public void DropIdle(TimeSpan idle)
    {
        lock (_gate)
        {
            foreach (Session session in _byGraph.Values.Where(session => session.IsIdleFor(idle)).ToList())
                Drop(session);
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _closed = true;
            _byGraph.Values.ToList().ForEach(Drop);
        }
    }

    private static Task<byte[]> Refuse(Reply reply, string cause) => Task.FromResult(Wire.Refusal(reply, cause));

    private Task<byte[]> Begin(byte[] call)
    {
        BinaryReader reader = Wire.Reader(call);
        if (EnvelopeOf(reader) is not { Version: Envelope.CurrentVersion } envelope)
            return Refuse(Reply.Later, "its worker is of another release. Finish the upgrade");
        lock (_gate)
        {
            if (_closed)
                return Refuse(Reply.Later, "its partition is moving");
            Session? session = _byGraph.GetValueOrDefault(envelope.Graph);
            if (envelope.Request == Request.Open && session?.Id != envelope.Session)
                session = Open(envelope, session);
            if (session?.Id != envelope.Session || !session.Accepts(envelope))
                return Refuse(Reply.Lost, "it has moved, or its worker has started again");
            if (envelope.Request == Request.Close)
            {
                Drop(session);
                return Task.FromResult<byte[]>([(byte)Reply.Done]);
            }

            session.CalledAt = DateTime.UtcNow;
            if (envelope.Number > session.Number || session.MayRepeat)
            {
                session.Number = envelope.Number;
                session.Answer = start(() => Answer(session, envelope.Request, reader));
            }

            return session.Answer;
        }
    }

    private static Envelope? EnvelopeOf(BinaryReader reader)
    {
        try
        {
            return Envelope.Read(reader);
        }
        catch (Exception malformed) when (malformed is IOException or FormatException or ArgumentException)
        {
            return null;
        }
    }

    private Session Open(Envelope envelope, Session? old)
    {
        if (old is not null)
            Drop(old);
        return _byGraph[envelope.Graph] = new Session(envelope.Session, envelope.Graph, log, chunkBytes);
    }

    private byte[] Answer(Session session, Request request, BinaryReader call)
    {
        try
        {
            return Wire.Bytes(answer =>
            {
                answer.Write((byte)Reply.Done);
                session.Shard!.Answer(request, call, answer);
            });
        }
        catch (LogUnavailableException outage)
        {
            return Wire.Refusal(Reply.Later, outage.Message);
        }
        catch (Exception failure)
        {
            // It may be half way through a change. The session stays, so that a repeated call learns the cause.
            session.LetGo();
            bool isUnrestorable = failure is InvalidDataException or HistoryMissingException;
            string cause = Halts.IsOutOfMemory(failure)
                ? "its worker has run out of memory. Give that more, start more workers, or raise the setting shards"
                : failure.Message;
            if (failure is not OperationCanceledException)
                logger.ShardDropped(session.Graph, cause);
            return Wire.Refusal(isUnrestorable ? Reply.Unrestorable : Reply.Lost, cause);
        }
    }

    private void Drop(Session session)
    {
        _byGraph.Remove(session.Graph);
        session.Dispose();
    }

    private sealed class Session : IDisposable
    {
        private readonly CancellationTokenSource _stop = new();
        private Shard? _shard;

        public Session(Guid id, string graph, IEventLog log, int chunkBytes)
        {
            Id = id;
            Graph = graph;
            _shard = new Shard(log, graph, chunkBytes, _stop.Token);
        }

        public Guid Id { get; }

        public string Graph { get; }

        public Shard? Shard => _shard;

        /// <summary>That of the last call.</summary>
        public long Number { get; set; }

        public Task<byte[]> Answer { get; set; } = Task.FromResult<byte[]>([(byte)Reply.Done]);

        public DateTime CalledAt { get; set; }

        public bool MayRepeat => Answer is { IsCompletedSuccessfully: true, Result: [(byte)Reply.Later, ..] };

        /// <summary>An opening that comes late starts a session afresh, so a call must not pass over those before it.</summary>
        public bool Accepts(Envelope call) =>
            call.Number >= Number && (call.Number <= Number + 1 || call.Request is Request.Open or Request.Close);

        public bool IsIdleFor(TimeSpan time) => Answer.IsCompleted && DateTime.UtcNow - CalledAt > time;

        public void LetGo() => Interlocked.Exchange(ref _shard, null)?.Dispose();

        /// <summary>A call that is under way is interrupted, and has the shard until it ends.</summary>
        public void Dispose()
        {
            _stop.Cancel();
            Answer.ContinueWith(_ => LetGo(), default, TaskContinuationOptions.ExecuteSynchronously, TaskScheduler.Default);
        }
    }
}
