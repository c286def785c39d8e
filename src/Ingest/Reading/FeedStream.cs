namespace Influence.Ingest.Reading;

/// <summary>The bytes of a file or a pipe, with a look at the first, and reads that cancellation interrupts.</summary>
internal sealed class FeedStream : ForwardStream
{
    public const int OpeningBytes = 64 << 10;

    /// <summary>A live feed must not be kept waiting for more.</summary>
    private const int MagicBytes = 4;

    private readonly Stream source;
    private readonly bool mayWait;
    private readonly CancellationToken cancellation;
    private ReadOnlyMemory<byte> unread;

    /// <param name="mayWait">Whether the source may be a pipe.</param>
    public FeedStream(Stream source, bool mayWait, ReadMode mode, CancellationToken cancellation)
    {
        this.source = source;
        this.mayWait = mayWait;
        this.cancellation = cancellation;
        byte[] opening = new byte[OpeningBytes];
        int least = mode == ReadMode.Live ? MagicBytes : OpeningBytes;
        int length = 0;
        while (length < least && !IsAllInOpening)
        {
            int read = ReadSource(opening, length, opening.Length - length);
            length += read;
            IsAllInOpening = read == 0;
        }

        Opening = unread = opening.AsMemory(0, length);
    }

    /// <summary>The first bytes. They will still be read.</summary>
    public ReadOnlyMemory<byte> Opening { get; }

    public bool IsAllInOpening { get; }

    public override int Read(byte[] buffer, int offset, int count)
    {
        cancellation.ThrowIfCancellationRequested();
        if (unread.IsEmpty)
            return IsAllInOpening ? 0 : ReadSource(buffer, offset, count);
        count = Math.Min(count, unread.Length);
        unread[..count].CopyTo(buffer.AsMemory(offset));
        unread = unread[count..];
        return count;
    }

    /// <summary>A quiet pipe ignores the token, so the wait is abandoned instead.</summary>
    private int ReadSource(byte[] buffer, int offset, int count) => mayWait
        ? source.ReadAsync(buffer, offset, count, cancellation).WaitAsync(cancellation).GetAwaiter().GetResult()
        : source.Read(buffer, offset, count);
}
