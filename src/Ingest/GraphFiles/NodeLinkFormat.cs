using System.Text.Json;
using Influence.Ingest.Json;
using Influence.Ingest.Packing;
using Influence.Ingest.Reading;

namespace Influence.Ingest.GraphFiles;

/// <summary>
/// One JSON object with a list of nodes and one of links, as networkx, d3, vis.js, graphology and Cytoscape write it.
/// </summary>
internal sealed class NodeLinkFormat : IDocumentFormat
{
    public string Name => "node-link";

    public bool Begins(ReadOnlySpan<byte> opening)
    {
        try
        {
            var reader = new Utf8JsonReader(opening, isFinalBlock: false, default);
            return opening is [(byte)'{', ..] && reader.Read() && HasLists(ref reader);
        }
        catch (Exception other) when (other is JsonException or InvalidOperationException)
        {
            return false;
        }
    }

    public void Read(Stream text, FeedText file, Document document)
    {
        var json = new JsonWalk(text, line => document.Line = line);
        document.Nodes.HasPlaces = true;
        try
        {
            json.Advance();
            if (!ReadLists(json, document))
                throw new UnreadableException("this JSON lists nodes, but no 'links' or 'edges'. Save it with node_link_data.");
            json.Advance();
        }
        catch (InvalidOperationException e) when (e.Source?.StartsWith("System.Text.Json", StringComparison.Ordinal) == true)
        {
            throw new UnreadableException("a string is not valid text: it is not UTF-8, or holds half of a surrogate pair.");
        }
    }

    private static bool IsWrapper(string? name) => name is "graph" or "elements" or "options";

    /// <summary>A record of a feed may have a list of links too, but not with a source in it.</summary>
    private static bool HasLists(ref Utf8JsonReader reader)
    {
        bool hasNodes = false;
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            string? name = reader.GetString();
            if (name == "op" || !reader.Read())
                return false;
            bool isList = reader.TokenType == JsonTokenType.StartArray;
            hasNodes |= isList && name == "nodes";
            Utf8JsonReader ahead = reader;
            if (isList && name is "links" or "edges" or "adjacency" && (hasNodes || StartsWithEdge(ref ahead)))
                return true;
            if (IsWrapper(name) && reader.TokenType == JsonTokenType.StartObject && HasLists(ref ahead))
                return true;
            if (!reader.TrySkip())
                return hasNodes;
        }

        return false;
    }

    private static bool StartsWithEdge(ref Utf8JsonReader list)
    {
        if (!list.Read() || list.TokenType != JsonTokenType.StartObject || !JsonDocument.TryParseValue(ref list, out var first))
            return false;
        using (first)
            return ReadEdge(first.RootElement, line: 0) is { Source: not null, Target: not null };
    }

    /// <summary>Reads the object in hand, and returns whether it had a list of edges.</summary>
    private static bool ReadLists(JsonWalk json, Document document)
    {
        bool hasEdges = false;
        while (json.Advance() == JsonTokenType.PropertyName)
        {
            string? name = json.Text;
            switch (name, json.Advance())
            {
                case ("directed", JsonTokenType.True or JsonTokenType.False):
                    document.IsDirected = json.Token == JsonTokenType.True;
                    break;
                case ("type", JsonTokenType.String) when json.Text is "directed" or "undirected" or "mixed":
                    document.IsDirected = json.Text != "undirected";
                    break;
                case ("nodes", JsonTokenType.StartArray):
                    foreach (JsonElement node in json.Items())
                        document.Nodes.Add(ReadNode(node, document));
                    break;
                case ("links" or "edges", JsonTokenType.StartArray):
                    hasEdges = true;
                    foreach (JsonElement edge in json.Items())
                        document.Add(ReadEdge(edge, document.Line));
                    break;
                case (_, JsonTokenType.StartObject) when IsWrapper(name):
                    hasEdges |= ReadLists(json, document);
                    break;
                default:
                    json.Skip();
                    break;
            }
        }

        return hasEdges;
    }

    /// <summary>One without an id is known by its place.</summary>
    private static FileNode ReadNode(JsonElement item, Document document)
    {
        var node = new FileNode(document.Line) { Key = item.Text() };
        foreach ((string name, JsonElement value) in Fields(item))
        {
            if (name is "id" or "key")
                node.Key ??= KeyIn(value);
            else
                node.Set(name, value.Text());
        }

        node.Key ??= $"{document.Nodes.Count}";
        return node;
    }

    private static FileEdge ReadEdge(JsonElement item, long line)
    {
        var edge = new FileEdge(line);
        foreach ((string name, JsonElement value) in Fields(item))
        {
            switch (name)
            {
                case "source" or "from": edge.Source ??= KeyIn(value); break;
                case "target" or "to": edge.Target ??= KeyIn(value); break;
                case "directed": edge.IsDirected = value.ValueKind == JsonValueKind.True; break;
                case "undirected": edge.IsDirected = value.ValueKind != JsonValueKind.True; break;
                default: edge.Set(name, value.ValueKind == JsonValueKind.Null ? "" : value.Text()); break;
            }
        }

        return edge;
    }

    /// <summary>networkx writes a tuple as a list, and d3 puts the node itself in place of its id.</summary>
    private static string? KeyIn(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Array => $"({string.Join(", ", value.EnumerateArray().Select(part => part.Text() ?? part.GetRawText()))})",
        JsonValueKind.Object => value.At("id").Or(value.At("index")).Text(),
        _ => value.Text(),
    };

    /// <summary>An item's own, and then those that it keeps in an object of their own.</summary>
    private static IEnumerable<(string Name, JsonElement Value)> Fields(JsonElement item) =>
        new[] { item, item.At("data"), item.At("attributes"), item.At("metadata") }
            .Where(part => part.IsObject())
            .SelectMany(part => part.EnumerateObject().Select(field => (field.Name, field.Value)));
}
