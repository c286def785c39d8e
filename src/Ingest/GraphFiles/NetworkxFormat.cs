using System.Text;
using System.Text.RegularExpressions;
using Influence.Ingest.Reading;

namespace Influence.Ingest.GraphFiles;

/// <summary>What networkx's write_edgelist writes: two ids, and the edge's attributes as a Python dictionary.</summary>
internal sealed partial class NetworkxFormat : IFeedFormat
{
    public string Name => "networkx";

    public bool Recognises(ReadOnlySpan<byte> line) =>
        line.TrimEnd(" \t\r"u8) is [.., (byte)'}'] && Ends(Encoding.UTF8.GetString(line), out _) is [_, _];

    public LineParser CreateParser(ReadOptions options, ReadMode mode) => new Parser(options, mode);

    /// <summary>What stands before the dictionary, split at the character that comes last.</summary>
    private static string[] Ends(string line, out string dictionary)
    {
        line = line.Trim();
        Match start = Dictionary().Match(line);
        dictionary = start.Success ? line[(start.Index + 1)..] : "";
        if (!start.Success || !line.EndsWith('}'))
            return [];
        const StringSplitOptions Tidy = StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries;
        return line[..start.Index].Split(line[start.Index], Tidy);
    }

    [GeneratedRegex(@"[ \t,;|]\{(\}$|u?')")]
    private static partial Regex Dictionary();

    // A value is a string, a list or dictionary, a number as NumPy prints it, or a word.
    [GeneratedRegex(
        """'(?<name>[^']*)': (?:u?'(?<value>[^']*)'|"(?<value>[^"]*)"|\[[^\[\]]*\]|\{[^{}]*\}|""" +
        """\w+(?:\.\w+)?\('?(?>(?<value>[^()']*))[^()]*\)|None|(?<value>[^,}]*))""")]
    private static partial Regex Entry();

    private sealed class Parser : LineParser
    {
        private readonly AttributedEdges edges;

        public Parser(ReadOptions options, ReadMode mode) => edges = new AttributedEdges(options, mode, Notes);

        public override string Description => "networkx";

        public override bool SortsByTime => true;

        public override bool ReadsTable => true;

        public override string? Parse(ReadOnlySpan<byte> line, RowGate rows)
        {
            if (Ends(Encoding.UTF8.GetString(line), out string dictionary) is not [var source, var target])
                return "expected two ids and a dictionary, as in a b {'weight': 2}";
            List<(string, string)> attributes =
                [.. Entry().Matches(dictionary).Select(entry => (entry.Groups["name"].Value, entry.Groups["value"].Value))];
            return edges.Add(source, target, bothWays: false, attributes, rows);
        }

        public override void Finish() => edges.Finish();
    }
}
