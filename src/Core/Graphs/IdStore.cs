using System.Runtime.InteropServices;
using System.Text;
using Influence.Core.Memory;

namespace Influence.Core.Graphs;

/// <summary>
/// Ids as bytes in an arena. Each UTF-16 unit is written as UTF-8 would write a character of that value. So any string comes back
/// as it was, and bytes compare as <see cref="string.CompareOrdinal(string, string)"/> does. A block never moves, and any thread
/// may read it.
/// </summary>
internal sealed class IdStore
{
    // A block is a length in bytes, and the bytes.
    private readonly Arena<long> _arena = new();

    public long Add(string id)
    {
        bool isAscii = Ascii.IsValid(id);
        int length = isAscii ? id.Length : id.Sum(LengthOf);
        long handle = _arena.Allocate(BlockLength(length));
        _arena.First(handle) = length;
        if (isAscii)
            Ascii.FromUtf16(id, Bytes(handle), out _);
        else
            Encode(id, Bytes(handle));
        return handle;
    }

    public void Free(long handle)
    {
        Bytes(handle).Clear();
        _arena.Free(handle, BlockLength(_arena.First(handle)));
    }

    public string Text(long handle)
    {
        ReadOnlySpan<byte> bytes = Bytes(handle);
        return Ascii.IsValid(bytes) ? Encoding.ASCII.GetString(bytes) : Decode(bytes);
    }

    /// <summary>The text without a new string. It lies in the buffer, which grows if it must.</summary>
    public ReadOnlySpan<char> Read(long handle, ref char[] buffer)
    {
        ReadOnlySpan<byte> bytes = Bytes(handle);
        if (buffer.Length < bytes.Length)
            buffer = new char[2 * bytes.Length];
        Ascii.ToUtf16(bytes, buffer, out int count);
        for (int at = count; at < bytes.Length;)
            buffer[count++] = NextUnit(bytes, ref at);
        return buffer.AsSpan(0, count);
    }

    public bool Matches(long handle, string id)
    {
        ReadOnlySpan<byte> bytes = Bytes(handle);
        if (bytes.Length == id.Length)
            return Ascii.Equals(bytes, id);
        int at = 0;
        foreach (char unit in id)
        {
            if (at == bytes.Length || NextUnit(bytes, ref at) != unit)
                return false;
        }

        return at == bytes.Length;
    }

    public int Compare(long first, long second) => Bytes(first).SequenceCompareTo(Bytes(second));

    private static int BlockLength(int bytes) => Math.Max(2, 1 + ((bytes + 3) / 4));

    private static int LengthOf(char unit) => (int)unit switch { < 0x80 => 1, < 0x800 => 2, _ => 3 };

    private static void Encode(string id, Span<byte> bytes)
    {
        int at = 0;
        foreach (char unit in id)
        {
            int following = LengthOf(unit) - 1;
            int lead = following switch { 0 => 0, 1 => 0xC0, _ => 0xE0 };
            bytes[at++] = (byte)(lead | (unit >> (6 * following)));
            while (following-- > 0)
                bytes[at++] = (byte)(0x80 | ((unit >> (6 * following)) & 0x3F));
        }
    }

    private static string Decode(ReadOnlySpan<byte> bytes)
    {
        Span<char> units = bytes.Length <= 1024 ? stackalloc char[bytes.Length] : new char[bytes.Length];
        int count = 0;
        for (int at = 0; at < bytes.Length;)
            units[count++] = NextUnit(bytes, ref at);
        return new string(units[..count]);
    }

    private static char NextUnit(ReadOnlySpan<byte> bytes, ref int at)
    {
        int lead = bytes[at++];
        if (lead < 0x80)
            return (char)lead;
        int unit = ((lead & 0x1F) << 6) | (bytes[at++] & 0x3F);
        return (char)(lead < 0xE0 ? unit : (unit << 6) | (bytes[at++] & 0x3F));
    }

    private Span<byte> Bytes(long handle)
    {
        int length = _arena.First(handle);
        return MemoryMarshal.AsBytes(_arena.Block(handle, BlockLength(length))[1..])[..length];
    }
}
