using System.Globalization;
using System.Text;
using System.Text.Unicode;
using Influence.Ingest.Edges;
using Influence.Ingest.Packing;
using Influence.Ingest.Reading;

namespace Influence.Ingest.GraphFiles;

/// <summary>
/// Pajek's networks: numbered vertices, and then sections of arcs, which are directed, and edges, which are not.
/// </summary>
internal sealed class PajekFormat : IDocumentFormat
{
    public string Name => "pajek";

    public bool Begins(ReadOnlySpan<byte> opening)
    {
        var line = LineReader.FirstRow(opening);
        return line is [(byte)'*', ..] && Cells.Of(line, Separator.Space) is [var word, ..]
            && word.ToLowerInvariant() is "*vertices" or "*network";
    }

    public void Read(Stream text, FeedText file, Document document)
    {
        var reader = new Reader(document);
        var lines = new LineReader(text, hash: null, beforeRead: null);
        document.Nodes.KeysAreInternal = true;
        document.IsDirected = true;
        while (lines.TryRead(out var line))
        {
            document.Line = lines.Number;
            if (lines.TooLong)
                throw new UnreadableException($"{LineReader.TooLongCause}.");
            if (LineReader.IsBlankOrComment(line))
                continue;
            if (!Utf8.IsValid(line))
                throw new UnreadableException($"{Decoding.NotUtf8}.");
            reader.Read(Words(Encoding.UTF8.GetString(line)));
        }
    }

    /// <summary>A label in quotes is one word.</summary>
    private static string[] Words(string line) =>
    [
        .. line.Split('"').SelectMany(
            (part, place) => place % 2 == 1 ? [part] : part.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)),
    ];

    private sealed class Reader(Document document)
    {
        private string section = "";
        private string? relation;
        private bool hasVertices;
        private bool hasEnded;
        private long matrixRow;
        private long firstColumn;

        public void Read(string[] words)
        {
            if (words is [['*', .. var name], ..])
                Begin(name.ToLowerInvariant(), words);
            else if (hasEnded || words is [])
                return;
            else if (section == "vertices")
                ReadVertex(words);
            else if (section == "matrix")
                ReadMatrixRow(words);
            else if (section.EndsWith("list", StringComparison.Ordinal))
                Array.ForEach(words[1..], target => Add(words[0], target.TrimStart('-'), weight: null, relation));
            else
                ReadEdge(words);
        }

        private static bool IsNumber(string word, out double number) =>
            double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out number);

        private void Begin(string name, string[] words)
        {
            if (hasVertices && (name == "network" || (name == "vertices" && !hasEnded)))
                throw Document.SecondGraph();

            // A project goes on with partitions and vectors, which have lists of vertices of their own.
            hasEnded |= name is "partition" or "vector" or "permutation" or "cluster" or "hierarchy";
            if (hasEnded)
                return;
            if (name is not ("network" or "vertices" or "arcs" or "edges" or "arcslist" or "edgeslist" or "matrix"))
                throw new UnreadableException($"the Pajek section {Quote.Of(words[0])} cannot be read.");
            section = name;
            relation = words is [_, [':', ..], var title, ..] ? title : null;
            matrixRow = 0;
            if (name == "vertices")
                CountVertices(words);
        }

        private void CountVertices(string[] words)
        {
            if (words.Length < 2 || !long.TryParse(words[1], NumberStyles.None, CultureInfo.InvariantCulture, out long count))
                throw new UnreadableException("Pajek needs the number of vertices here, as in '*Vertices 34'.");
            hasVertices = true;
            document.Nodes.Numbered = count;

            // The columns of a matrix in two modes are the vertices of the second.
            firstColumn = words.Length > 2 && IsNumber(words[2], out double firstMode) ? (long)firstMode + 1 : 1;
        }

        private void ReadVertex(string[] words)
        {
            if (!IsNumber(words[0], out double number) || number < 1 || number > document.Nodes.Numbered)
                throw new UnreadableException($"{Quote.Of(words[0])} is not the number of one of the vertices.");
            var node = new FileNode(document.Line) { Key = words[0] };
            node.Set("label", words.ElementAtOrDefault(1));
            document.Nodes.Add(node);
        }

        private void ReadMatrixRow(string[] words)
        {
            long width = document.Nodes.Numbered - firstColumn + 1;
            if (words.Length != width)
                throw new UnreadableException($"this row of the matrix has {words.Length} numbers, and should have {width}.");
            matrixRow++;
            foreach ((int column, string weight) in words.Index())
            {
                if (!IsNumber(weight, out double number) || number != 0)
                    Add($"{matrixRow}", $"{firstColumn + column}", weight, relation);
            }
        }

        /// <summary>It may begin with the number of its relation, and end with how it is drawn.</summary>
        private void ReadEdge(string[] words)
        {
            string? kind = words[0].EndsWith(':') ? words[0][..^1] : null;
            words = kind is null ? words : words[1..];
            string? weight = words.Length > 2 && IsNumber(words[2], out _) ? words[2] : null;
            Add(words.ElementAtOrDefault(0), words.ElementAtOrDefault(1), weight, kind ?? relation);
        }

        private void Add(string? source, string? target, string? weight, string? kind)
        {
            bool isDirected = !section.StartsWith("edges", StringComparison.Ordinal);
            var edge = new FileEdge(document.Line) { Source = source, Target = target, IsDirected = isDirected };
            edge.Set("weight", weight);
            edge.Set("kind", kind);
            document.Add(edge);
        }
    }
}
