using System.IO.Hashing;
using Influence.Core;

namespace Influence.IndexWorker.Checkpoints;

/// <summary>One compressed stream of a checkpoint, in chunks that lie between two offsets.</summary>
/// <param name="Tag">Part of its chunks' keys. Each attempt to write a shard's has its own, since no lease orders those.</param>
internal sealed record Section(string Tag, int Chunks, long Checksum, long From, long To)
{
    /// <summary>The whole stream, where it is small enough to lie in the manifest.</summary>
    public byte[]? Inline { get; init; }

    public static string NewTag() => $"{Guid.NewGuid():N}.";

    public static Section Of(byte[] inline) =>
        new(Tag: "", Chunks: 0, (long)XxHash3.HashToUInt64(inline), From: 0, To: 0) { Inline = inline };

    public static Section Read(BinaryReader reader) =>
        new(reader.ReadString(), reader.ReadInt32(), reader.ReadInt64(), reader.ReadInt64(), reader.ReadInt64());

    public void Write(BinaryWriter writer)
    {
        writer.Write(Tag);
        writer.Write(Chunks);
        writer.Write(Checksum);
        writer.Write(From);
        writer.Write(To);
    }
}

/// <summary>What a checkpoint is made of. That of a sharded graph lists its sections in its manifest.</summary>
/// <param name="Main">All of a graph that is in one piece, or else its home's state.</param>
/// <param name="OfShards">In the order of the shards that hold edges.</param>
internal sealed record Sections(Section Main, int ShardCount, IReadOnlyList<Section> OfShards)
{
    public IEnumerable<Section> All => OfShards.Append(Main);

    public static Sections Read(BinaryReader reader) =>
        new(Section.Read(reader), reader.ReadInt32(), reader.ReadList(() => Section.Read(reader)));

    public void Write(BinaryWriter writer)
    {
        Main.Write(writer);
        writer.Write(ShardCount);
        writer.WriteList(OfShards, section => section.Write(writer));
    }
}
