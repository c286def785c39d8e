using System.Text.Json;
using Influence.Core;
using Influence.Core.Graphs;
using Influence.IndexWorker.Checkpoints;
using Influence.IndexWorker.Replicas;

namespace Influence.IndexWorker.Sharding;

/// <summary>A stretch of the graph's records that the home has folded, and a shard is to.</summary>
/// <param name="From">The graph has no record between the shard's last one and this offset.</param>
/// <param name="Rescues">Those that have been decided.</param>
/// <param name="TakenElsewhere">The records whose reference some shard had a support under, where others must know that.</param>
internal sealed record Assignment(long From, long To, List<Rescue> Rescues, long[] TakenElsewhere)
{
    public static Assignment Read(BinaryReader reader) => new(
        reader.ReadInt64(),
        reader.ReadInt64(),
        [.. reader.ReadList(() => JsonSerializer.Deserialize<Rescue>(reader.ReadString())!)],
        reader.ReadArray<long>());

    public void Write(BinaryWriter writer)
    {
        writer.Write(From);
        writer.Write(To);
        writer.WriteList(Rescues, rescue => writer.Write(JsonSerializer.Serialize(rescue)));
        writer.WriteArray<long>(TakenElsewhere);
    }
}

/// <summary>How far all shards may fold side by side, as far as one of them can tell.</summary>
/// <param name="HoldsNext">Whether it must fold the very next record first, and say if it has that one's reference.</param>
internal readonly record struct Outlook(long ClearTo, bool HoldsNext);

/// <summary>What a stretch of records has done in one shard.</summary>
internal sealed class FoldReport
{
    /// <summary>A <see cref="ChangeOutcome"/> for each edit. One that was not this shard's affair is absent.</summary>
    public List<byte> Outcomes { get; private init; } = [];

    public Activity Activity { get; } = new();

    /// <summary>Whether it had a support under the reference of the last edit.</summary>
    public bool HadReference { get; set; }

    public int LiveEdges { get; set; }

    public int ParkedEdges { get; set; }

    public long Expired { get; set; }

    public bool Aged { get; set; }

    public static FoldReport Read(BinaryReader reader)
    {
        var report = new FoldReport
        {
            Outcomes = [.. reader.ReadArray<byte>()],
            HadReference = reader.ReadBoolean(),
            LiveEdges = reader.ReadInt32(),
            ParkedEdges = reader.ReadInt32(),
            Expired = reader.ReadInt64(),
            Aged = reader.ReadBoolean(),
        };
        report.Activity.Interactions.AddRange(
            reader.ReadList(() => new Interaction(reader.ReadString(), reader.ReadString(), reader.ReadInt64())));
        return report;
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray<byte>([.. Outcomes]);
        writer.Write(HadReference);
        writer.Write(LiveEdges);
        writer.Write(ParkedEdges);
        writer.Write(Expired);
        writer.Write(Aged);
        writer.WriteList(Activity.Interactions, interaction =>
        {
            writer.Write(interaction.Source);
            writer.Write(interaction.Target);
            writer.Write(interaction.Time);
        });
    }
}
