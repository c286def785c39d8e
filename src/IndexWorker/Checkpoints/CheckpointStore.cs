using System.IO.Compression;
using System.IO.Hashing;
using Influence.Core.Memory;
using Influence.EventLog;
using Influence.Records;

namespace Influence.IndexWorker.Checkpoints;

/// <summary>Turns a graph's state into a manifest and chunks of one partition, and back.</summary>
internal sealed class CheckpointStore(IEventLog log, int partition, int chunkBytes = CheckpointStore.DefaultChunkBytes)
{
    public const int DefaultChunkBytes = 512 << 10;

    private const int ChunksAtOnce = 16;
    private const int MostChunksHeld = 16;
    private const int BufferBytes = 1 << 16;

    /// <summary>Writes the chunks, if the state needs any, and reads them back. The caller publishes the manifest.</summary>
    /// <exception cref="InvalidDataException">What was read back is not what was written.</exception>
    public Checkpoint Write(
        GraphFold fold, long firstOffset, long offset, Action<LogEntry[]> publish, CancellationToken cancellation) =>
        Write(new Checkpoint(fold.Replica.Name, offset, null), fold, firstOffset, publish, cancellation);

    /// <summary>Writes a base, whose manifest comes last.</summary>
    /// <exception cref="InvalidDataException">What was read back is not what was written.</exception>
    public void WriteBase(GraphFold fold, long firstOffset, long offset, CancellationToken cancellation)
    {
        var named = new Checkpoint(fold.Replica.Name, offset, null) { IsBase = true };
        Checkpoint written = Write(named, fold, firstOffset, chunks => log.Append(chunks, cancellation), cancellation);
        log.Append([ManifestEntry(written)], cancellation);
    }

    private Checkpoint Write(
        Checkpoint checkpoint, GraphFold fold, long firstOffset, Action<LogEntry[]> publish, CancellationToken cancellation)
    {
        long from = log.Range(Topic.CheckpointChunks, partition).End;
        var checksum = new XxHash3();
        List<LogEntry> waiting = [];
        int count = 0;
        using var chunks = new ChunkWriter(chunkBytes, Take);
        using (var writer = new BinaryWriter(new BufferedStream(new ZLibStream(chunks, CompressionLevel.Fastest, leaveOpen: true), BufferBytes)))
        {
            writer.Write(checkpoint.Key);
            fold.Save(writer);
        }

        // Thousands of small graphs should not cost a transaction and a reader each.
        byte[] rest = chunks.Rest;
        bool inline = count == 0 && rest.Length <= chunkBytes / 32;
        if (!inline && rest.Length > 0)
            Take(rest);
        publish([.. waiting]);
        checkpoint = checkpoint with
        {
            Manifest = new CheckpointManifest
            {
                format = GraphFold.NewestFormat,
                firstOffset = firstOffset,
                position = fold.Replica.Position,
                time = fold.Replica.Clock,
                checksum = (long)(inline ? XxHash3.HashToUInt64(rest) : checksum.GetCurrentHashAsUInt64()),
                state = inline ? rest : null,
                chunks = count,
                chunksFrom = inline ? 0 : from,
                chunksTo = inline ? 0 : log.Range(Topic.CheckpointChunks, partition).End,
            },
        };
        ReadState(checkpoint, _ => { }, cancellation);
        return checkpoint;

        void Take(byte[] chunk)
        {
            MakeRoom();
            checksum.Append(chunk);
            waiting.Add(new LogEntry(Topic.CheckpointChunks, partition, checkpoint.ChunkKey(count++), chunk));
            if (waiting.Count < ChunksAtOnce)
                return;
            publish([.. waiting]);
            waiting.Clear();
        }
    }

    /// <summary>Fills a fresh fold. It is still fresh if the checkpoint is damaged.</summary>
    /// <exception cref="InvalidDataException">The checkpoint is damaged; the message says how.</exception>
    /// <exception cref="GraphHaltedException">A newer release wrote it.</exception>
    public void Load(Checkpoint checkpoint, GraphFold fold, CancellationToken cancellation)
    {
        if (checkpoint.Manifest?.format > GraphFold.NewestFormat)
            throw new GraphHaltedException(checkpoint.Graph, $"its checkpoint has format {checkpoint.Manifest.format}, which needs a newer release");

        // The checksum comes before the first change to the fold, so a state that is too large to hold is read twice.
        List<byte[]> held = [];
        bool isHeld = checkpoint.Manifest?.chunks <= MostChunksHeld;
        ReadState(checkpoint, isHeld ? held.Add : _ => { }, cancellation);
        using IEnumerator<byte[]> chunks = (isHeld ? held : ChunksAgain(checkpoint, cancellation)).GetEnumerator();
        using var state = new ZLibStream(new ChunkReader(chunks), CompressionMode.Decompress);
        using var reader = new BinaryReader(new BufferedStream(state, BufferBytes));
        if (reader.ReadString() != checkpoint.Key)
            throw new InvalidDataException("it is the state of another graph or offset");
        fold.Load(reader, checkpoint.Manifest!.format);
    }

    /// <summary>The tombstones that delete a checkpoint.</summary>
    public IEnumerable<LogEntry> Deletion(Checkpoint checkpoint) => Enumerable.Range(0, checkpoint.Manifest?.chunks ?? 0)
        .Select(number => new LogEntry(Topic.CheckpointChunks, partition, checkpoint.ChunkKey(number), null))
        .Prepend(new LogEntry(Topic.Checkpoints, partition, checkpoint.Key, null));

    public LogEntry ManifestEntry(Checkpoint checkpoint) =>
        new(Topic.Checkpoints, partition, checkpoint.Key, log.Codec.Encode(Topic.Checkpoints, checkpoint.Manifest!));

    /// <summary>Chunks are large arrays, which would otherwise lie about until they were a third of the heap.</summary>
    private static void MakeRoom() => Heap.MakeRoom(above: Heap.ModestBytes);

    private void ReadState(Checkpoint checkpoint, Action<byte[]> take, CancellationToken cancellation)
    {
        CheckpointManifest manifest = checkpoint.Manifest ?? throw new InvalidDataException("its manifest cannot be decoded");
        var checksum = new XxHash3();
        int count = 0;
        foreach (byte[] chunk in manifest.state is { } inline ? [inline] : Chunks(checkpoint, manifest, cancellation))
        {
            checksum.Append(chunk);
            take(chunk);
            count++;
        }

        if (count < manifest.chunks)
            throw new InvalidDataException($"chunk {count} is missing");
        if ((long)checksum.GetCurrentHashAsUInt64() != manifest.checksum)
            throw new InvalidDataException("its checksum is wrong");
    }

    /// <summary>The fold is no longer fresh, so a chunk that has gone is not reported as damage, which callers pass over.</summary>
    private IEnumerable<byte[]> ChunksAgain(Checkpoint checkpoint, CancellationToken cancellation)
    {
        int count = 0;
        foreach (byte[] chunk in Chunks(checkpoint, checkpoint.Manifest!, cancellation))
        {
            count++;
            yield return chunk;
        }

        if (count < checkpoint.Manifest!.chunks)
            throw new LogUnavailableException($"A checkpoint of '{checkpoint.Graph}' was replaced while it was read. Try again.");
    }

    /// <summary>Those that the log has, up to the first that is missing.</summary>
    private IEnumerable<byte[]> Chunks(Checkpoint checkpoint, CheckpointManifest manifest, CancellationToken cancellation)
    {
        OffsetRange held = log.Range(Topic.CheckpointChunks, partition);
        int number = 0;
        foreach (LogRecord record in log.ReadRange(
            Topic.CheckpointChunks, partition, Math.Max(held.Start, manifest.chunksFrom), Math.Min(held.End, manifest.chunksTo), cancellation))
        {
            if (number == manifest.chunks || record.Key != checkpoint.ChunkKey(number) || record.Value is null)
                continue;
            number++;
            MakeRoom();
            yield return record.Value;
        }
    }
}
