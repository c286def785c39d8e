using System.Diagnostics;

namespace Influence.IndexWorker.Sharding;

/// <summary>The shard no longer has the state that the calls so far gave it.</summary>
internal sealed class ShardLostException : Exception;

/// <summary>The calls of a home to one shard. Each is sent until it is answered.</summary>
internal sealed class ShardChannel(IShardNetwork network, string graph, int shard, int partition, CancellationToken cancellation)
{
    /// <summary>That is a tenth of a second of failures, or some seconds of work.</summary>
    private const int TriesWorthTelling = 4;

    private static readonly TimeSpan SilenceWorthTelling = TimeSpan.FromSeconds(4);

    private Guid _session;
    private long _number;
    private int _failures;
    private int _tries;

    // Why the shard was last lost, and that cause again if it keeps the shard from being restored.
    private string? _lastLoss;
    private string? _recurringLoss;

    /// <summary>Null unless it is waiting just now. Any thread may ask.</summary>
    public ShardWait? Wait { get => Volatile.Read(ref field); private set => Volatile.Write(ref field, value); }

    public bool IsRestoring { get; set; }

    /// <summary>Those of calls and answers together.</summary>
    public long Bytes { get; private set; }

    /// <exception cref="ShardLostException">It must be opened again.</exception>
    /// <exception cref="ShardUnrestorableException">That would not help.</exception>
    public async Task<BinaryReader> CallAsync(Request request, Action<BinaryWriter>? write = null)
    {
        if (request == Request.Open)
            _session = Guid.NewGuid();
        byte[] call = Pack(request, write);
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            long sentAt = Stopwatch.GetTimestamp();
            byte[] answer = await network.CallAsync(partition, call, cancellation).ConfigureAwait(false);
            Bytes += call.Length + answer.Length;
            BinaryReader reader = Wire.Reader(answer);
            var reply = (Reply)reader.ReadByte();
            if (reply == Reply.Done)
                return Answered(reader);
            string? cause = reply == Reply.Working ? _recurringLoss : reader.ReadString();
            var wait = new ShardWait(shard, partition, IsRestoring, cause);
            if (reply == Reply.Lost)
                NoteLoss(wait.Cause);
            if (++_tries >= TriesWorthTelling || Wait is not null || Stopwatch.GetElapsedTime(sentAt) > SilenceWorthTelling)
                Wait = wait;
            if (reply != Reply.Working)
                await network.PauseAsync(++_failures, cancellation).ConfigureAwait(false);
            if (reply == Reply.Lost)
                throw new ShardLostException();
            if (reply == Reply.Unrestorable)
                throw new ShardUnrestorableException(wait.ToString());
        }
    }

    /// <summary>Lets the shard go. If the call is lost, its worker does that after a while.</summary>
    public void Close()
    {
        if (_session != Guid.Empty)
            network.Send(partition, Pack(Request.Close, write: null));
    }

    private void NoteLoss(string? cause)
    {
        _recurringLoss = cause == _lastLoss ? cause : null;
        _lastLoss = cause;
    }

    private BinaryReader Answered(BinaryReader reader)
    {
        // A shard that keeps failing as it restores is tried less and less often.
        if (IsRestoring)
        {
            if (Wait is not null)
                Wait = new ShardWait(shard, partition, IsRestoring, _recurringLoss);
            return reader;
        }

        _lastLoss = null;
        _recurringLoss = null;
        _failures = 0;
        _tries = 0;
        Wait = null;
        return reader;
    }

    private byte[] Pack(Request request, Action<BinaryWriter>? write) => Wire.Bytes(writer =>
    {
        new Envelope(Envelope.CurrentVersion, graph, _session, ++_number, request).Write(writer);
        write?.Invoke(writer);
    });
}
