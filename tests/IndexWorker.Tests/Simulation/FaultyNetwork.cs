using Influence.EventLog;
using Influence.IndexWorker.Sharding;

namespace Influence.IndexWorker.Tests.Simulation;

internal enum CallFault
{
    None,
    CallLost,
    AnswerLost,
    Repeated,

    /// <summary>An earlier call arrives once more, just before this one.</summary>
    Overtaken,
    ShardKilledBefore,
    ShardKilledAfter,
    HomeKilled,
}

/// <summary>The real shards of every partition, with no threads, behind calls that may go wrong in any way.</summary>
/// <param name="connect">Gives the view of the log of a worker that has just got a partition.</param>
internal sealed class FaultyNetwork(Func<IEventLog> connect, Random random)
{
    private readonly Dictionary<int, ShardHost> _hosts = [];
    private readonly List<(int Partition, byte[] Call)> _sent = [];
    private readonly Dictionary<CallFault, int> _faults = [];

    /// <summary>Is given the number of the call.</summary>
    public Func<int, CallFault> NextFault { get; set; } = _ => CallFault.None;

    public int ChunkBytes { get; init; } = 1 << 16;

    /// <summary>What the shards' workers have logged.</summary>
    public Transcript Transcript { get; } = new();

    public int Calls { get; private set; }

    public IReadOnlyDictionary<CallFault, int> Faults => _faults;

    public IShardNetwork For(FaultyClient home) => new Caller(this, home);

    /// <summary>Its shards are gone, and the next worker to get it has none of them.</summary>
    public void Move(int partition)
    {
        if (_hosts.Remove(partition, out ShardHost? host))
            host.Dispose();
    }

    private byte[] Call(FaultyClient home, int partition, byte[] call)
    {
        if (home.Crashed)
            throw new CrashException();
        Assert.True(Calls < 200_000, "The calls never end.");
        CallFault fault = NextFault(Calls++);
        _faults[fault] = _faults.GetValueOrDefault(fault) + 1;
        if (fault == CallFault.ShardKilledBefore)
            Move(partition);
        if (fault == CallFault.Overtaken && _sent.Count > 0)
            Deliver(_sent[^(1 + random.Next(Math.Min(30, _sent.Count)))]);
        if (fault == CallFault.Repeated)
            Deliver((partition, call));
        _sent.Add((partition, call));
        byte[]? answer = fault == CallFault.CallLost ? null : Deliver((partition, call));
        if (fault == CallFault.ShardKilledAfter)
            Move(partition);
        if (fault == CallFault.HomeKilled)
            home.Crash();
        bool isLost = fault is CallFault.AnswerLost or CallFault.ShardKilledAfter;
        return answer is null || isLost ? Wire.Refusal(Reply.Later, "its worker does not answer") : answer;
    }

    private byte[] Deliver((int Partition, byte[] Call) message)
    {
        if (!_hosts.TryGetValue(message.Partition, out ShardHost? host))
            _hosts[message.Partition] = host = new(connect(), ChunkBytes, Transcript, work => Task.FromResult(work()));
        return host.AnswerAsync(message.Call, default).GetAwaiter().GetResult();
    }

    private sealed class Caller(FaultyNetwork network, FaultyClient home) : IShardNetwork
    {
        public async Task<byte[]> CallAsync(int partition, byte[] call, CancellationToken cancellation) =>
            await Task.FromResult(network.Call(home, partition, call));

        public Task PauseAsync(int failures, CancellationToken cancellation) => Task.CompletedTask;
    }
}
