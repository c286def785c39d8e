using Influence.Core;
using Influence.Core.Graphs;
using Influence.Core.Sharding;
using Influence.EventLog;

namespace Influence.IndexWorker.Sharding;

/// <summary>What one shard's commit has changed, in the home's numbers.</summary>
/// <param name="Degrees">In pages.</param>
/// <param name="Targets">Null if too much has changed to list.</param>
internal sealed record ShardCommit(
    int OverweightCount, List<DegreeChange[]> Degrees, bool IsSweep, ChangedTarget[]? Targets, ThresholdChange[] Changes);

/// <summary>
/// One shard as its home sees it. Whenever the shard turns out lost, the link has it restored wherever it now lies, and begins
/// the exchange in hand again. So nobody else need know.
/// </summary>
internal sealed class ShardLink(ShardChannel channel, ShardRole role, ShardLedger ledger, GraphDraft home)
{
    // Since the ledger's checkpoint, if at all: the offsets before which it has folded, and had at its last commit.
    private long? _foldedTo;
    private long? _committedAt;

    public ShardChannel Channel => channel;

    public int Number => role.Number;

    public bool IsOpen { get; private set; }

    /// <summary>Call it when the ledger has a new checkpoint.</summary>
    public void NoteSaved()
    {
        _foldedTo = null;
        _committedAt = null;
    }

    public Task<T> AskAsync<T>(Request request, Action<BinaryWriter> write, Func<BinaryReader, T> read) =>
        ExchangeAsync(async () => read(await channel.CallAsync(request, write).ConfigureAwait(false)));

    public async Task<FoldReport> FoldAsync(Assignment assignment)
    {
        FoldReport report = await ExchangeAsync(() => FoldAsync(assignment, reports: true)).ConfigureAwait(false);
        _foldedTo = assignment.To;
        return report;
    }

    /// <summary>It numbers new vertices in the home's draft, and changes nothing else there.</summary>
    public async Task<ShardCommit> CommitAsync()
    {
        ShardCommit commit = await ExchangeAsync(() => CommitAsync(home.Number)).ConfigureAwait(false);
        _committedAt = _foldedTo;
        return commit;
    }

    private async Task<T> ExchangeAsync<T>(Func<Task<T>> exchange)
    {
        while (true)
        {
            try
            {
                if (!IsOpen)
                    await RestoreAsync().ConfigureAwait(false);
                return await exchange().ConfigureAwait(false);
            }
            catch (ShardLostException)
            {
                IsOpen = false;
            }
        }
    }

    private async Task RestoreAsync()
    {
        channel.IsRestoring = true;
        await channel.CallAsync(Request.Open, WriteOpening).ConfigureAwait(false);
        await CatchUpAsync(ledger.FirstOffset, _committedAt).ConfigureAwait(false);
        await CommitAsync(home.FindVertexFromAnyThread).ConfigureAwait(false);
        await CatchUpAsync(_committedAt ?? ledger.FirstOffset, _foldedTo).ConfigureAwait(false);
        channel.IsRestoring = false;
        IsOpen = true;
    }

    private void WriteOpening(BinaryWriter call)
    {
        call.Write(role.Map.Count);
        call.Write(role.Number);
        call.Write(ledger.Checkpoint is not null);
        if (ledger.Checkpoint is not { } checkpoint)
            return;
        call.Write(checkpoint.Offset);
        call.WriteArray<byte>(new RecordCodec().Encode(Topic.Checkpoints, checkpoint.Manifest!));
    }

    private Task CatchUpAsync(long? from, long? to) =>
        from < to ? FoldAsync(ledger.Assign(from.Value, to.Value), reports: false) : Task.CompletedTask;

    private async Task<FoldReport> FoldAsync(Assignment assignment, bool reports) => FoldReport.Read(
        await channel.CallAsync(Request.Fold, call =>
        {
            assignment.Write(call);
            call.Write(reports);
        }).ConfigureAwait(false));

    private async Task<ShardCommit> CommitAsync(Func<string, int> numberOf)
    {
        BinaryReader answer = await channel.CallAsync(Request.Commit).ConfigureAwait(false);
        int overweight = answer.ReadInt32();
        for (int start = 0; answer.ReadList(answer.ReadString) is [_, ..] ids; start += ids.Length)
        {
            int[] numbers;

            // The shards commit side by side.
            lock (home)
                numbers = Array.ConvertAll(ids, id => numberOf(id));
            answer = await channel.CallAsync(Request.Number, call =>
            {
                call.Write(start);
                call.WriteArray<int>(numbers);
            }).ConfigureAwait(false);
        }

        List<DegreeChange[]> degrees = [answer.ReadArray<DegreeChange>()];
        while (degrees[^1].Length == Wire.PageLength)
        {
            answer = await channel.CallAsync(Request.MoreDegrees).ConfigureAwait(false);
            degrees.Add(answer.ReadArray<DegreeChange>());
        }

        if (!answer.ReadBoolean())
            return new(overweight, degrees, IsSweep: false, Targets: null, Changes: []);

        bool isSweep = answer.ReadBoolean();
        ChangedTarget[] targets = answer.ReadArray<ChangedTarget>();
        return new(overweight, degrees, isSweep, targets, answer.ReadArray<ThresholdChange>());
    }
}
