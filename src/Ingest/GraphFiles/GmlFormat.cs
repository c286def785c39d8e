using System.Text;
using Influence.Ingest.Packing;
using Influence.Ingest.Reading;

namespace Influence.Ingest.GraphFiles;

/// <summary>The Graph Modelling Language. A graph is undirected unless it says otherwise.</summary>
internal sealed class GmlFormat : IDocumentFormat
{
    /// <summary>The creator and the version may come first.</summary>
    private const int MostBytesBeforeGraph = 2048;

    public string Name => "gml";

    public bool Begins(ReadOnlySpan<byte> opening)
    {
        opening = opening[..Math.Min(MostBytesBeforeGraph, opening.Length)];
        if (opening.IndexOf("graph"u8) < 0 || !opening.Contains((byte)'['))
            return false;
        try
        {
            var tokens = new GmlTokens(new StringReader(Encoding.UTF8.GetString(opening)), _ => { });
            return tokens.Pairs().FirstOrDefault(pair => pair.Value is null).Key == "graph"
                && tokens.Pairs().Any(pair => pair is ("node" or "edge", null) or ("directed", "0" or "1"));
        }
        catch (UnreadableException)
        {
            return false;
        }
    }

    public void Read(Stream text, FeedText file, Document document)
    {
        using var reader = new StreamReader(text, new UTF8Encoding(true, throwOnInvalidBytes: true));
        var tokens = new GmlTokens(reader, line => document.Line = line);
        document.Nodes.KeysAreInternal = true;
        foreach (var _ in tokens.Pairs().Where(pair => pair is ("graph", null)))
        {
            if (document.IsDirected is not null)
                throw Document.SecondGraph();
            document.IsDirected = false;
            ReadGraph(tokens, document);
        }
    }

    private static void ReadGraph(GmlTokens tokens, Document document)
    {
        foreach (var pair in tokens.Pairs())
        {
            switch (pair)
            {
                case ("directed", var flag): document.IsDirected = flag == "1"; break;
                case ("node", null): document.Nodes.Add(ReadNode(tokens, document.Line)); break;
                case ("edge", null): document.Add(ReadEdge(tokens, document.Line)); break;
            }
        }
    }

    private static FileNode ReadNode(GmlTokens tokens, long line)
    {
        var node = new FileNode(line);
        foreach ((string key, string? value) in tokens.Pairs())
        {
            if (key == "id")
                node.Key = value;
            else
                node.Set(key, value);
        }

        return node;
    }

    private static FileEdge ReadEdge(GmlTokens tokens, long line)
    {
        var edge = new FileEdge(line);
        foreach ((string key, string? value) in tokens.Pairs())
        {
            switch (key)
            {
                case "source": edge.Source = value; break;
                case "target": edge.Target = value; break;
                case "directed": edge.IsDirected = value == "1"; break;
                default: edge.Set(key, value); break;
            }
        }

        return edge;
    }
}
