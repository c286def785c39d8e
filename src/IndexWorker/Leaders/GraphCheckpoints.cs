using Influence.EventLog;
using Influence.IndexWorker.Checkpoints;

namespace Influence.IndexWorker.Leaders;

/// <summary>Writes one graph's checkpoints, and keeps the newest two.</summary>
/// <param name="inherited">Newest first.</param>
/// <param name="damaged">The offsets of those that are to go as soon as there is a better one.</param>
internal sealed class GraphCheckpoints(
    CheckpointStore store,
    Publisher publisher,
    Outbox outbox,
    IEnumerable<Checkpoint> inherited,
    IReadOnlyCollection<long> damaged)
{
    private const int Kept = 2;

    private readonly List<Checkpoint> _whole = [.. inherited.Where(checkpoint => !damaged.Contains(checkpoint.Offset))];
    private readonly List<Checkpoint> _obsolete = [.. inherited.Where(checkpoint => damaged.Contains(checkpoint.Offset))];

    /// <param name="firstOffset">That of the graph's first record.</param>
    /// <param name="offset">The fold has had all the graph's records before this, and their outputs are in the outbox.</param>
    /// <exception cref="InvalidDataException">What was read back is not what was written.</exception>
    public void Save(GraphFold fold, long firstOffset, long offset, CancellationToken cancellation)
    {
        if (_whole.FirstOrDefault()?.Offset == offset)
            return;
        Checkpoint saved = store.Write(fold, firstOffset, offset, publisher.Publish, cancellation);
        outbox.AddAfterOutputs(store.ManifestEntry(saved));

        // A sharded graph's state lists the chunks that are to be deleted one day.
        bool listsChunks = saved.Manifest!.format == CheckpointStore.ShardedFormat;
        _whole.Insert(0, listsChunks ? saved : saved with { Manifest = saved.Manifest with { state = null } });

        IEnumerable<Checkpoint> surplus = _obsolete.Where(old => old.Offset != offset).Concat(_whole.Skip(Kept));
        foreach (LogEntry tombstone in surplus.SelectMany(store.Deletion))
            outbox.AddAfterOutputs(tombstone);
        _obsolete.Clear();
        if (_whole.Count > Kept)
            _whole.RemoveRange(Kept, _whole.Count - Kept);
    }
}
