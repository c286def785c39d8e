namespace Influence.IndexWorker.Replaying;

/// <summary>Edges in order of source and then target, in a temporary file that goes when this is disposed.</summary>
internal sealed class EdgeRun : IDisposable
{
    private const int BufferBytes = 1 << 16;

    private static readonly Comparer<(string Source, string Target)> ByEnds = Comparer<(string Source, string Target)>.Create(
        (one, other) => one.Source == other.Source
            ? string.CompareOrdinal(one.Target, other.Target)
            : string.CompareOrdinal(one.Source, other.Source));

    private readonly FileStream _file = NewFile();
    private long _count;

    /// <summary>The edges of all runs, in the same order. No two runs have the same edge.</summary>
    public static IEnumerable<(string Source, string Target, double Probability)> Merge(IEnumerable<EdgeRun> runs)
    {
        var heads = new PriorityQueue<IEnumerator<(string Source, string Target, double)>, (string, string)>(ByEnds);
        foreach (EdgeRun run in runs)
            Advance(run.Read().GetEnumerator());
        while (heads.TryDequeue(out var edges, out _))
        {
            yield return edges.Current;
            Advance(edges);
        }

        void Advance(IEnumerator<(string Source, string Target, double)> edges)
        {
            if (edges.MoveNext())
                heads.Enqueue(edges, (edges.Current.Source, edges.Current.Target));
        }
    }

    /// <summary>They replace those that it had.</summary>
    public void Write(IEnumerable<(string Source, string Target, double Probability)> edges, CancellationToken cancellation)
    {
        _file.SetLength(0);
        _count = 0;
        using var writer = new BinaryWriter(_file, System.Text.Encoding.UTF8, leaveOpen: true);
        string? last = null;
        foreach ((string source, string target, double probability) in edges)
        {
            cancellation.ThrowIfCancellationRequested();
            writer.Write(source != last);
            if (source != last)
                writer.Write(source);
            writer.Write(target);
            writer.Write(probability);
            last = source;
            _count++;
        }
    }

    public void Dispose() => _file.Dispose();

    /// <summary>Only its owner can read it. Where the system allows, it has no name, so that no kill leaves ids behind.</summary>
    private static FileStream NewFile()
    {
        string path = Path.GetTempFileName();
        var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, BufferBytes);
        File.Delete(path);
        return file;
    }

    private IEnumerable<(string Source, string Target, double Probability)> Read()
    {
        _file.Position = 0;
        using var reader = new BinaryReader(_file, System.Text.Encoding.UTF8, leaveOpen: true);
        string source = "";
        for (long left = _count; left > 0; left--)
        {
            if (reader.ReadBoolean())
                source = reader.ReadString();
            yield return (source, reader.ReadString(), reader.ReadDouble());
        }
    }
}
