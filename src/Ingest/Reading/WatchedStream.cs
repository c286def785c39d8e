namespace Influence.Ingest.Reading;

/// <summary>Shows every read of another stream to someone, who may end the reading by throwing. The last read is empty.</summary>
internal sealed class WatchedStream(Stream source, Action<ReadOnlyMemory<byte>> watch) : ForwardStream
{
    public override int Read(byte[] buffer, int offset, int count)
    {
        if (count == 0)
            return 0;
        int read = source.Read(buffer, offset, count);
        watch(buffer.AsMemory(offset, read));
        return read;
    }
}
