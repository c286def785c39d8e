using Influence.Records;

namespace Influence.IndexWorker;

/// <summary>Where a worker answers calls to its shards, and the token that those must carry.</summary>
/// <remarks>One that is announced has its token in the log, so whoever can read that may call.</remarks>
public sealed record ShardEndpoint(string Address, string? Token)
{
    private const string NotePrefix = "@shard-endpoint/";

    public override string ToString() => Address;

    internal static ShardEndpoint? In(PartitionState state) =>
        state.outputOffsets.Keys.FirstOrDefault(key => key.StartsWith(NotePrefix, StringComparison.Ordinal))?.Split('/', 3)
            is [_, var token, var address]
            ? new ShardEndpoint(address, token == "" ? null : Uri.UnescapeDataString(token))
            : null;

    internal void WriteTo(Dictionary<string, long> notes) =>
        notes[$"{NotePrefix}{Uri.EscapeDataString(Token ?? "")}/{Address}"] = 1;
}
