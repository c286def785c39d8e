using System.Text;
using Influence.Ingest.Reading;

namespace Influence.Ingest.GraphFiles;

/// <summary>
/// The graph of a file, as far as it has been read. An edge may come before its nodes, and before the file says whether it is
/// directed. So the nodes wait in memory, and the edges on disk.
/// </summary>
internal sealed class Document(ISet<string> notes) : IDisposable
{
    public const int MostDepth = 64;

    private readonly BinaryWriter waiting = new(TemporaryFile.Create(), Encoding.UTF8);
    private long count;

    public ISet<string> Notes => notes;

    public NodeList Nodes { get; } = new();

    /// <summary>The line in hand, or 0.</summary>
    public long Line { get; set; }

    /// <summary>Of the edges that do not say. Null if the file does not say either.</summary>
    public bool? IsDirected { get; set; }

    public static UnreadableException TooDeep() => new($"the file is nested deeper than the limit of {MostDepth} levels.");

    public static UnreadableException SecondGraph() => new("a second graph begins here. Save each as a file of its own.");

    public void Add(FileEdge edge)
    {
        waiting.Write(edge.Line);
        waiting.Write(edge.Fault ?? "");
        waiting.Write(edge.Source ?? "");
        waiting.Write(edge.Target ?? "");
        waiting.Write(edge.IsDirected is not null);
        waiting.Write(edge.IsDirected == true);
        waiting.Write(edge.Attributes.Count);
        foreach ((string name, string value) in edge.Attributes)
        {
            waiting.Write(name);
            waiting.Write(value);
        }

        count++;
    }

    /// <inheritdoc cref="DocumentParser.Read"/>
    public bool PassOn(AttributedEdges edges, RowGate rows, Func<string, bool> reject)
    {
        Nodes.ChooseIds(notes);
        bool anyBothWays = false;
        foreach (FileEdge edge in Waiting())
        {
            Line = edge.Line;
            bool bothWays = (edge.IsDirected ?? IsDirected) == false;
            anyBothWays |= bothWays;
            if (PassOn(edge, bothWays, edges, rows) is { } fault && !reject(fault))
                return false;
        }

        foreach ((long line, var account) in Nodes.Accounts())
        {
            Line = line;
            if (account.AddTo(rows) is { } fault && !reject(fault))
                return false;
        }

        Line = 0;
        if (anyBothWays)
            notes.Add("The file has undirected edges, and each of those runs both ways.");
        else if (IsDirected is null && count > 0)
            edges.NoteUnknownDirection();
        return true;
    }

    public void Dispose() => waiting.Dispose();

    private string? PassOn(FileEdge edge, bool bothWays, AttributedEdges edges, RowGate rows)
    {
        if (edge.Fault != "")
            return edge.Fault;
        if (!Nodes.TryFindAccount(edge.Source!, out string? source))
            return NoNode(edge.Source!);
        if (!Nodes.TryFindAccount(edge.Target!, out string? target))
            return NoNode(edge.Target!);
        return edges.Add(source, target, bothWays, edge.Attributes, rows);

        static string NoNode(string key) => key == "" ? "the edge lacks an end" : $"the file has no node {Quote.Of(key)}";
    }

    private IEnumerable<FileEdge> Waiting()
    {
        waiting.BaseStream.Position = 0;
        using var reader = new BinaryReader(waiting.BaseStream, Encoding.UTF8, leaveOpen: true);
        for (long left = count; left > 0; left--)
        {
            var edge = new FileEdge(reader.ReadInt64())
            {
                Fault = reader.ReadString(),
                Source = reader.ReadString(),
                Target = reader.ReadString(),
            };
            bool saysDirection = reader.ReadBoolean();
            bool isDirected = reader.ReadBoolean();
            edge.IsDirected = saysDirection ? isDirected : null;
            for (int attributes = reader.ReadInt32(); attributes > 0; attributes--)
                edge.Attributes.Add((reader.ReadString(), reader.ReadString()));
            yield return edge;
        }
    }
}
