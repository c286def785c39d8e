using System.Text;
using System.Xml;
using Influence.Core;
using Influence.Core.Graphs;

namespace Influence.Cli.Printing;

/// <summary>Writes a graph for Gephi and its like, with the seeds and each account's influence as attributes.</summary>
internal sealed class GraphMlWriter(Invocation call)
{
    private const string Namespace = "http://graphml.graphdrawing.org/xmlns";

    private static readonly (string Name, string Of, string Type)[] Attributes =
    [
        ("label", "node", "string"),
        ("url", "node", "string"),
        ("seed", "node", "boolean"),
        ("rank", "node", "int"),
        ("gain", "node", "double"),
        ("influence", "node", "double"),
        ("probability", "edge", "double"),
    ];

    private readonly XmlWriter xml = XmlWriter.Create(
        call.Terminal.Output, new XmlWriterSettings { Encoding = new UTF8Encoding(false), Indent = true, NewLineChars = "\n" });

    private bool hasSpelledOut;

    public void Write(InfluenceGraph graph, IReadOnlyList<Seed> seeds, IEnumerable<(string Id, double? Influence)> accounts)
    {
        xml.WriteStartElement("graphml", Namespace);
        foreach ((string name, string of, string type) in Attributes)
        {
            Begin("key", ("id", name), ("for", of), ("attr.name", name), ("attr.type", type));
            xml.WriteEndElement();
        }

        Begin("graph", ("edgedefault", "directed"));
        var ranks = seeds.Index().ToDictionary(seed => seed.Item.Id, seed => (Rank: seed.Index + 1, seed.Item.Gain));
        foreach ((string id, double? influence) in accounts)
            WriteNode(id, graph.ProfileOf(id), ranks.TryGetValue(id, out var seed) ? seed : null, influence);
        foreach ((string source, string target, double probability) in graph.Edges())
        {
            Begin("edge", ("source", Safe(source)), ("target", Safe(target)));
            WriteData("probability", probability);
            xml.WriteEndElement();
        }

        xml.WriteEndDocument();
        xml.Flush();
        call.Terminal.Write("\n");
        if (hasSpelledOut)
            call.Terminal.Note(@"Control characters in ids and names are spelled out, as in \u001B.");
    }

    private void WriteNode(string id, Profile? profile, (int Rank, double Gain)? seed, double? influence)
    {
        Begin("node", ("id", Safe(id)));
        WriteData("label", Safe(profile?.Name ?? id));
        WriteData("url", profile?.Url is { } url ? Safe(url) : null);
        WriteData("seed", seed is not null);
        WriteData("rank", seed?.Rank);
        WriteData("gain", seed?.Gain);
        WriteData("influence", influence);
        xml.WriteEndElement();
    }

    private void Begin(string element, params ReadOnlySpan<(string Name, string Value)> attributes)
    {
        call.Cancellation.ThrowIfCancellationRequested();
        xml.WriteStartElement(element, Namespace);
        foreach ((string name, string value) in attributes)
            xml.WriteAttributeString(name, value);
    }

    private void WriteData(string key, object? value)
    {
        if (value is null)
            return;
        Begin("data", ("key", key));
        xml.WriteValue(value);
        xml.WriteEndElement();
    }

    /// <summary>XML cannot hold most control characters, nor the last two of the first plane.</summary>
    private string Safe(string text)
    {
        string safe = Terminal.Visible(text)
            .Replace("\uFFFE", @"\uFFFE", StringComparison.Ordinal)
            .Replace("\uFFFF", @"\uFFFF", StringComparison.Ordinal);
        hasSpelledOut |= safe != text;
        return safe;
    }
}
