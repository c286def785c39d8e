namespace Influence.IndexWorker.Sharding;

/// <summary>Carries calls to whichever worker has a partition. Any of them may be lost, or arrive more than once.</summary>
internal interface IShardNetwork
{
    /// <summary>A call that gets no answer gives <see cref="Reply.Later"/>, with the cause.</summary>
    Task<byte[]> CallAsync(int partition, byte[] call, CancellationToken cancellation);

    /// <summary>Makes a call that may as well be lost, and does not wait for it.</summary>
    void Send(int partition, byte[] call) => _ = CallAsync(partition, call, CancellationToken.None);

    /// <summary>Waits before a call is tried again.</summary>
    /// <param name="failures">How many tries have failed in a row.</param>
    Task PauseAsync(int failures, CancellationToken cancellation);
}

/// <summary>Why a graph waits for one of its shards.</summary>
/// <param name="Cause">Null while the shard is at work, be it on restoring itself.</param>
internal sealed record ShardWait(int Shard, int Partition, bool IsRestoring, string? Cause)
{
    public override string ToString() =>
        $"shard {Shard}, on partition {Partition}, "
        + (Cause is null ? $"which is {(IsRestoring ? "restoring" : "slow")}" : $"because {Cause.TrimEnd('.')}");
}

/// <summary>A shard cannot start from where its home did, so the home must start again, and will find out why.</summary>
internal sealed class ShardUnrestorableException(string cause) : Exception(cause);
