using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Influence.IndexWorker.Sharding;

/// <summary>What a home asks of a shard.</summary>
internal enum Request : byte
{
    Open,
    Look,
    Fold,
    Commit,
    Number,
    MoreDegrees,
    LiveEdges,
    AllEdges,
    Degrees,
    Presence,
    Save,
    Close,
}

/// <summary>The first byte of an answer. After any but the first two comes a message.</summary>
internal enum Reply : byte
{
    Done,

    /// <summary>The call is under way. Sending it again waits some more.</summary>
    Working,

    /// <summary>It may be sent again.</summary>
    Later,

    /// <summary>The worker does not have the shard in the state that the call expects.</summary>
    Lost,

    /// <summary>The checkpoint or the history that the shard was to start from is of no use.</summary>
    Unrestorable,
}

/// <summary>
/// Begins every call. A session is one opening of a shard, and its calls are numbered, so that one which comes twice is done
/// once.
/// </summary>
internal sealed record Envelope(int Version, string Graph, Guid Session, long Number, Request Request)
{
    /// <summary>Workers of different versions refuse each other's calls.</summary>
    public const int CurrentVersion = 1;

    public static Envelope Read(BinaryReader reader) => new(
        reader.ReadInt32(), reader.ReadString(), new Guid(reader.ReadBytes(16)), reader.ReadInt64(), (Request)reader.ReadByte());

    public void Write(BinaryWriter writer)
    {
        writer.Write(Version);
        writer.Write(Graph);
        writer.Write(Session.ToByteArray());
        writer.Write(Number);
        writer.Write((byte)Request);
    }
}

/// <summary>The compound shapes of calls and answers.</summary>
internal static class Wire
{
    /// <summary>No list that follows a graph's size has more items in one call.</summary>
    public const int PageLength = 1 << 16;

    public static byte[] Bytes(Action<BinaryWriter> write)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        write(writer);
        return stream.ToArray();
    }

    public static byte[] Refusal(Reply reply, string cause) => Bytes(writer =>
    {
        writer.Write((byte)reply);
        writer.Write(cause);
    });

    public static BinaryReader Reader(byte[] bytes) => new(new MemoryStream(bytes));

    public static void WriteArray<T>(this BinaryWriter writer, ReadOnlySpan<T> items)
        where T : unmanaged
    {
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(items);
        writer.Write(bytes.Length);
        writer.Write(bytes);
    }

    public static T[] ReadArray<T>(this BinaryReader reader)
        where T : unmanaged
    {
        int bytes = reader.ReadInt32();
        if (bytes < 0 || bytes > reader.BaseStream.Length - reader.BaseStream.Position)
            throw new EndOfStreamException();
        var items = new T[bytes / Unsafe.SizeOf<T>()];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(items.AsSpan()));
        return items;
    }
}
