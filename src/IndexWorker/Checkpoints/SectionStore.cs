using System.IO.Compression;
using System.IO.Hashing;
using Influence.Core.Memory;
using Influence.EventLog;

namespace Influence.IndexWorker.Checkpoints;

/// <summary>Turns a stream into chunks of one partition, and back, without ever holding it whole.</summary>
internal sealed class SectionStore(IEventLog log, int partition, int chunkBytes, CancellationToken cancellation)
{
    private const int ChunksAtOnce = 16;
    private const int MostChunksHeld = 16;
    private const int BufferBytes = 1 << 16;

    /// <summary>Writes the chunks and reads them back. A small section without a tag needs none.</summary>
    /// <exception cref="InvalidDataException">What was read back is not what was written.</exception>
    public Section Write(Checkpoint checkpoint, string tag, Action<BinaryWriter> save, Action<LogEntry[]> publish)
    {
        var run = new Run(this, checkpoint, tag, publish);
        using var chunks = new ChunkWriter(chunkBytes, run.Add);
        var compressed = new ZLibStream(chunks, CompressionLevel.Fastest, leaveOpen: true);
        using (var writer = new BinaryWriter(new BufferedStream(compressed, BufferBytes)))
            save(writer);

        // Thousands of small graphs should not cost a transaction and a reader each.
        byte[] rest = chunks.Rest;
        if (tag.Length == 0 && run.IsEmpty && rest.Length <= chunkBytes / 32)
            return Section.Of(rest);
        if (rest.Length > 0)
            run.Add(rest);
        return run.Finish();
    }

    /// <summary>Writes a section again as part of another checkpoint, without unpacking it.</summary>
    /// <exception cref="InvalidDataException">It is damaged.</exception>
    public Section Copy(Checkpoint from, Section section, Checkpoint to, Action<LogEntry[]> publish)
    {
        var run = new Run(this, to, Section.NewTag(), publish);
        Check(from, section, run.Add);
        return run.Finish();
    }

    /// <exception cref="InvalidDataException">It is damaged; the message says how.</exception>
    public void Check(Checkpoint checkpoint, Section section, Action<byte[]>? take = null)
    {
        var checksum = new XxHash3();
        int count = 0;
        foreach (byte[] chunk in Chunks(checkpoint, section))
        {
            checksum.Append(chunk);
            take?.Invoke(chunk);
            count++;
        }

        if (count < section.Chunks)
            throw new InvalidDataException($"chunk {section.Tag}{count} is missing");
        if ((long)checksum.GetCurrentHashAsUInt64() != section.Checksum)
            throw new InvalidDataException("its checksum is wrong");
    }

    /// <summary>Checks a section, and returns what reads it. One that is too large to hold is fetched twice.</summary>
    /// <exception cref="InvalidDataException">It is damaged; the message says how.</exception>
    public Action<Action<BinaryReader>> Open(Checkpoint checkpoint, Section section)
    {
        List<byte[]> held = [];
        bool isHeld = section.Chunks <= MostChunksHeld;
        Check(checkpoint, section, isHeld ? held.Add : null);
        return load =>
        {
            using IEnumerator<byte[]> chunks = (isHeld ? held : ChunksAgain(checkpoint, section)).GetEnumerator();
            using var state = new ZLibStream(new ChunkReader(chunks), CompressionMode.Decompress);
            using var reader = new BinaryReader(new BufferedStream(state, BufferBytes));
            load(reader);
        };
    }

    /// <summary>Chunks are large arrays, which would otherwise lie about until they were a third of the heap.</summary>
    private static void MakeRoom() => Heap.MakeRoom(above: Heap.ModestBytes);

    private long End() => log.Range(Topic.CheckpointChunks, partition).End;

    private LogEntry Entry(string key, byte[] chunk) => new(Topic.CheckpointChunks, partition, key, chunk);

    /// <summary>Loading has begun, so a chunk that has gone is not reported as damage, which callers pass over.</summary>
    private IEnumerable<byte[]> ChunksAgain(Checkpoint checkpoint, Section section)
    {
        int count = 0;
        foreach (byte[] chunk in Chunks(checkpoint, section))
        {
            count++;
            yield return chunk;
        }

        if (count < section.Chunks)
            throw new LogUnavailableException($"A checkpoint of '{checkpoint.Graph}' was replaced while it was read. Try again.");
    }

    /// <summary>Those that the log has, up to the first that is missing.</summary>
    private IEnumerable<byte[]> Chunks(Checkpoint checkpoint, Section section)
    {
        if (section.Inline is { } inline)
        {
            yield return inline;
            yield break;
        }

        OffsetRange held = log.Range(Topic.CheckpointChunks, partition);
        long from = Math.Max(held.Start, section.From);
        long to = Math.Min(held.End, section.To);
        int number = 0;
        foreach (LogRecord record in log.ReadRange(Topic.CheckpointChunks, partition, from, to, cancellation))
        {
            MakeRoom();
            if (number == section.Chunks || record.Key != checkpoint.ChunkKey(number, section.Tag) || record.Value is null)
                continue;
            number++;
            yield return record.Value;
        }
    }

    /// <summary>The chunks of a section that is being written.</summary>
    private sealed class Run(SectionStore store, Checkpoint checkpoint, string tag, Action<LogEntry[]> publish)
    {
        private readonly long _from = store.End();
        private readonly XxHash3 _checksum = new();
        private readonly List<LogEntry> _waiting = [];
        private int _count;

        public bool IsEmpty => _count == 0;

        public void Add(byte[] chunk)
        {
            MakeRoom();
            _checksum.Append(chunk);
            _waiting.Add(store.Entry(checkpoint.ChunkKey(_count++, tag), chunk));
            if (_waiting.Count < ChunksAtOnce)
                return;
            publish([.. _waiting]);
            _waiting.Clear();
        }

        public Section Finish()
        {
            publish([.. _waiting]);
            var section = new Section(tag, _count, (long)_checksum.GetCurrentHashAsUInt64(), _from, store.End());
            store.Check(checkpoint, section);
            return section;
        }
    }
}
