using Avro.Specific;
using Influence.Client;
using Influence.EventLog;
using Influence.IndexWorker.Evaluators;
using Influence.Records;

namespace Influence.IndexWorker.Leaders;

/// <param name="Offset">That of the record of graph-changes which led to it.</param>
internal readonly record struct QueuedOutput(string Graph, LogEntry Entry, long Sequence, long Offset)
{
    /// <summary>A label has no sequence. It is new if an output of the same record is.</summary>
    public bool IsLabel => Entry.Topic == Topic.Labels;

    public int Bytes => Entry.Value?.Length ?? 0;
}

/// <summary>
/// What a partition's graphs have worked out and nobody is known to have published. It fills with or without a leader, so a
/// standby that is promoted has all that its predecessor left unpublished. Any thread may use it.
/// </summary>
internal sealed class Outbox(IEventLog log, int partition)
{
    private const int MostBytes = 8 << 20;

    private readonly Lock _gate = new();
    private readonly List<QueuedOutput> _outputs = [];
    private readonly List<LogEntry> _manifests = [];
    private long _bytes;

    /// <summary>Graphs wait while this holds.</summary>
    public bool IsFull => Volatile.Read(ref _bytes) > MostBytes;

    public bool IsEmpty => Volatile.Read(ref _bytes) == 0;

    /// <summary>Adds all that one record has led to, or nothing. A rescue may yet change what it leads to.</summary>
    /// <exception cref="GraphHaltedException">An output is too large for the log.</exception>
    /// <exception cref="LogUnavailableException">The registry is out of reach.</exception>
    public void Add(string graph, BatchOutputs batch, long offset)
    {
        List<QueuedOutput> encoded = [];
        foreach ((string id, AccountLabel? label) in batch.Labels)
        {
            byte[]? value = label is null ? null : log.Codec.Encode(Topic.Labels, label);
            var entry = new LogEntry(Topic.Labels, partition, Labels.KeyOf(graph, id), value);
            encoded.Add(new QueuedOutput(graph, entry, Sequence: 0, offset));
        }

        foreach (Outputs outputs in batch.All)
        {
            string? campaign = outputs.Campaign;
            if (outputs.Redaction is { } redaction)
                encoded.Add(Encode(Topic.Redactions, graph, campaign: null, redaction, offset));
            if (outputs.Change is { } change)
                encoded.Add(Encode(Topic.ChangesOf(campaign), graph, campaign, change, offset));
            encoded.Add(Encode(Topic.SnapshotsOf(campaign), graph, campaign, outputs.Snapshot, offset));
        }

        Add(encoded);
    }

    /// <exception cref="LogUnavailableException">The registry is out of reach.</exception>
    public void Add(string graph, DeadLetter letter) =>
        Add([Encode(Topic.DeadLetters, graph, campaign: null, letter, letter.offset)]);

    /// <summary>A manifest or its tombstone, which vouches for the outputs that were added before it.</summary>
    public void AddAfterOutputs(LogEntry entry)
    {
        lock (_gate)
        {
            _manifests.Add(entry);
            _bytes += entry.Value?.Length ?? 0;
        }
    }

    public (QueuedOutput[] Outputs, LogEntry[] Manifests) Peek()
    {
        lock (_gate)
            return ([.. _outputs], [.. _manifests]);
    }

    /// <summary>Removes what <see cref="Peek"/> gave.</summary>
    public void Remove(QueuedOutput[] outputs, LogEntry[] manifests)
    {
        lock (_gate)
        {
            _outputs.RemoveRange(0, outputs.Length);
            _manifests.RemoveRange(0, manifests.Length);
            _bytes -= outputs.Select(output => output.Entry).Concat(manifests).Sum(entry => entry.Value?.Length ?? 0);
        }
    }

    /// <param name="publishedBefore">For a graph, the offset up to which another worker has published.</param>
    public void DropPublished(Func<string, long> publishedBefore) =>
        Drop(output => output.Offset < publishedBefore(output.Graph));

    /// <summary>For graphs that start again, before there is a leader.</summary>
    public void Drop(IReadOnlySet<string> graphs) => Drop(output => graphs.Contains(output.Graph));

    private void Drop(Predicate<QueuedOutput> isDropped)
    {
        lock (_gate)
        {
            _bytes -= _outputs.FindAll(isDropped).Sum(output => output.Bytes);
            _outputs.RemoveAll(isDropped);
        }
    }

    private void Add(List<QueuedOutput> outputs)
    {
        lock (_gate)
        {
            _outputs.AddRange(outputs);
            _bytes += outputs.Sum(output => output.Bytes);
        }
    }

    private QueuedOutput Encode<T>(Topic topic, string graph, string? campaign, T output, long offset)
        where T : ISpecificRecord
    {
        byte[] value = log.Codec.Encode(topic, output);
        var entry = new LogEntry(topic, partition, CampaignKeys.Of(graph, campaign), value);
        if (value.Length <= log.MaxValueBytes)
            return new QueuedOutput(graph, entry, OutputRecords.SequenceOf(output), offset);
        string cause = campaign is null
            ? $"an output has {value.Length} bytes. {Remedies.OtherSettings}"
            : $"an output of its campaign '{campaign}' has {value.Length} bytes. {Remedies.EndCampaign}";
        throw new GraphHaltedException(graph, $"{cause}, or raise message.max.bytes here and max.message.bytes on {topic}");
    }
}
