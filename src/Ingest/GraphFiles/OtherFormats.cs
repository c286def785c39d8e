using System.Text;
using System.Text.RegularExpressions;
using Influence.Ingest.Reading;

namespace Influence.Ingest.GraphFiles;

/// <summary>Knows the texts that are not read, so that none is taken for a list of edges.</summary>
internal static partial class OtherFormats
{
    private const string ThroughGephi = "Open it in Gephi, and export it as GraphML or GEXF";
    private const int SearchedBytes = 4096;

    /// <summary>What the text is and what to do about it, or null.</summary>
    /// <param name="opening">Its first bytes, from the first that is not blank.</param>
    public static string? Name(ReadOnlySpan<byte> opening)
    {
        // Most files begin with a number, and are spared the search.
        bool mayHaveKeyword = LineReader.FirstRow(opening) is not [>= (byte)'0' and <= (byte)'9', ..];
        string start = mayHaveKeyword ? Encoding.UTF8.GetString(opening[..Math.Min(SearchedBytes, opening.Length)]) : "";
        string? found = mayHaveKeyword
            ? Keywords().Match(start).Groups.Values.Skip(1).FirstOrDefault(group => group.Success)?.Name
            : null;
        return found switch
        {
            "lfs" => "a Git LFS pointer, which stands in for the data. Fetch that with git lfs pull, or download the raw file",
            "gdf" => $"a GDF file. {ThroughGephi}",
            "dot" => $"a DOT file of Graphviz. {ThroughGephi}",
            "dl" => $"a DL file of UCINET. {ThroughGephi}",
            "tulip" => $"a Tulip file. {ThroughGephi}",
            "leda" => "a LEDA file. Load it with networkx's read_leda, and save it with write_graphml",
            "dimacs" => "a DIMACS file. Keep the lines of its edges, without their first letter",
            "sql" => "a SQL dump. Load it into a database, and export the table as CSV",
            "html" => "a web page. If it was meant to be a download, fetch the raw file",
            "xml" => "XML, but neither GraphML nor GEXF. Save the graph as one of those",
            _ => IsTgf(opening)
                ? "a TGF file, with nodes above the # and edges below. Open it in yEd, and save it as GraphML"
                : null,
        };
    }

    /// <summary>A lone # parts nodes, each listed once, from edges among them.</summary>
    private static bool IsTgf(ReadOnlySpan<byte> opening)
    {
        if (opening is [(byte)'#', ..] || (opening.IndexOf("\n#\n"u8) < 0 && opening.IndexOf("\n#\r"u8) < 0))
            return false;
        string[][] rows =
        [
            .. Encoding.UTF8.GetString(opening).Split('\n')
                .Select(line => line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
                .Where(row => row.Length > 0),
        ];
        int mark = Array.FindIndex(rows, row => row is ["#"]);
        if (mark < 2 || mark == rows.Length - 1)
            return false;
        HashSet<string> nodes = [.. rows[..mark].Select(row => row[0])];
        return nodes.Count == mark
            && !rows[..mark].Any(row => row.Length > 1 && row[1] != row[0] && nodes.Contains(row[1]))
            && rows.Skip(mark + 1).Take(10).All(row => row.Take(2).All(nodes.Contains));
    }

    [GeneratedRegex(
        """
        \A(?>\s+|(?:\#|//|--[ \r\n]|c[ \r\n](?=[^\n]*(?:\nc[^\n]*)*\np\ ))[^\n]*|/\*.*?\*/;?|<\?xml[^>]*>)*
        (?: (?<lfs>version\ https://git-lfs)
          | (?<gdf>nodedef>)
          | (?<dot>(?:strict\s+)?(?:di)?graph(?:[ \t]+(?:"[^"\n]*"|\w+))?\s*\{(?!['}]|[\w-]+\}))
          | (?<dl>dl[\s,]+(?:n|nr|format)\s*=)
          | (?<tulip>\(tlp\s)
          | (?<leda>LEDA\.GRAPH)
          | (?<dimacs>p\ (?:edge|col|sp|max|min)\ +[0-9]+\ +[0-9]+)
          | (?<sql>(?:CREATE|DROP)\ TABLE\ |INSERT\ INTO\ |SET\ \w+\ =|PRAGMA\ \w+=|BEGIN\ TRANSACTION;)
          | (?<html><!DOCTYPE\ html|<html[\s>])
          | (?<xml>(?<=\?>\s*)<|<[\w:]+\s+xmlns))
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase | RegexOptions.Singleline | RegexOptions.ExplicitCapture)]
    private static partial Regex Keywords();
}
