using Influence.Ingest.Reading;

namespace Influence.Ingest.Edges;

/// <summary>Refuses a table whose first rows show that they are not one edge each.</summary>
internal static class Plausibility
{
    private const int NarrowestWithoutEnd = 20;

    private static readonly string[] AccountHeadings =
        ["id", "node", "nodeid", "name", "user", "userid", "username", "account", "handle"];

    /// <exception cref="UnreadableException">It says what they are.</exception>
    public static void Check(Opening opening)
    {
        List<string[]> rows = opening.Rows;
        if (rows.Count == 0 || HeaderNames.Read(rows[0]) is not null)
            return;
        if (rows.Count > 1)
            CheckShape(opening);
        if (rows.Count(row => row.Take(2).Any(HasStrayBracket)) > rows.Count / 2)
        {
            throw new UnreadableException(
                $"ids such as {Quote.Of(rows.SelectMany(row => row.Take(2)).First(HasStrayBracket))} have brackets in them, " +
                "as when a program prints tuples or lists. Write one pair of bare ids on each line.");
        }

        if (rows.Count > 1 && !opening.HasHeader)
            CheckEnds(rows);
    }

    private static void CheckShape(Opening opening)
    {
        List<string[]> rows = opening.Rows;
        if (IsMatrix(rows, opening.IsWhole) || IsLabelledMatrix(rows))
        {
            throw new UnreadableException(
                "this is an adjacency matrix, and not a list of edges. " +
                "Load it with networkx's from_pandas_adjacency or from_numpy_array, and save it with write_graphml.");
        }

        if ((!opening.IsHeaderCertain && IsAdjacencyList(rows)) || IsMultilineAdjacencyList(rows))
        {
            throw new UnreadableException(
                "this is an adjacency list, with each account followed by its neighbours, and not a list of edges. " +
                "Load it with networkx's read_adjlist or read_multiline_adjlist, and save it with write_graphml.");
        }

        if (IsOfAccounts(rows))
        {
            throw new UnreadableException(
                $"this looks like a table of accounts, with one row for each {Quote.Of(rows[0][0])}, and not a list of edges." +
                $"{Mention.Advice} If two of its columns hold accounts, name them with {Mention.Of("columns")}.");
        }
    }

    private static void CheckEnds(List<string[]> rows)
    {
        foreach (var end in (ColumnSample[])[new(rows, 0), new(rows, 1)])
        {
            // One odd cell is more likely a bad line.
            bool areFractions = end.AreFractions && end.Cells.Count(cell => !cell.All(char.IsAsciiDigit)) > rows.Count / 2;
            if (!end.IsFull || !(end.AreDates || areFractions))
                continue;
            throw new DoubtException(
                $"column {end.Place + 1} holds {(areFractions ? "fractions" : "dates")} such as {Quote.Of(end.Cells[0])}, " +
                "where accounts should be. An edge needs two columns of ids.",
                ColumnSuggestion.Advice,
                ColumnSuggestion.Of([], rows) is { } columns ? [ColumnSuggestion.Way(columns)] : []);
        }
    }

    private static bool IsMatrix(List<string[]> rows, bool isWhole)
    {
        int width = rows[0].Length;
        if (width < 3 || rows.Exists(row => row.Length != width || !row.All(Opening.IsNumber)))
            return false;
        if (rows.Count != width)
            return width >= NarrowestWithoutEnd && (!isWhole || AreFlags(rows));
        return AreFlags(rows) || (width > 3 && rows.Select((row, place) => row[place]).Distinct().Count() == 1);

        static bool AreFlags(List<string[]> rows) => rows.SelectMany(row => row).Distinct().Count() <= 2;
    }

    /// <summary>The header repeats the first column. R leaves out the corner.</summary>
    private static bool IsLabelledMatrix(List<string[]> rows)
    {
        int corner = rows[0].Length - rows[1].Length + 1;
        return corner is 0 or 1 && rows.Count > 2 && rows[1].Length > 2
            && rows[1][1..].All(cell => cell == "" || Opening.IsNumber(cell))
            && rows[0].Length - corner >= rows.Count - 1
            && rows.Skip(1).Select(row => row[0]).SequenceEqual(rows[0].Skip(corner).Take(rows.Count - 1));
    }

    /// <summary>Its rows differ in length, and what follows their second cell is more accounts.</summary>
    private static bool IsAdjacencyList(List<string[]> rows)
    {
        string[][] filled = [.. rows.Select(row => Array.FindAll(row, cell => cell != "")).Where(row => row.Length > 0)];
        int[] ofWidths = [.. filled.CountBy(row => row.Length).Select(width => width.Value)];
        if (filled.Length < 3 || ofWidths.Max() > filled.Length * 0.8)
            return false;
        if (ofWidths.Length > 3 && filled.All(row => row.All(cell => cell.TrimEnd(':').All(char.IsAsciiDigit))))
            return true;
        HashSet<string> owners = [.. filled.Select(row => row[0].TrimEnd(':'))];
        string[] further = [.. filled.SelectMany(row => row.Skip(2))];
        return owners.Count == filled.Length && further.Count(owners.Contains) > further.Length / 2;
    }

    /// <summary>An account and its degree, and then a line for each neighbour with the edge's attributes.</summary>
    private static bool IsMultilineAdjacencyList(List<string[]> rows)
    {
        int first = rows.FindIndex(row => row is not [_, "0"]);
        return first >= 0 && first + 1 < rows.Count && rows[first] is [_, var degree] && Opening.IsNumber(degree)
            && rows[first + 1] is [_, ['{', '}' or '\'', ..], ..];
    }

    private static bool HasStrayBracket(string id) =>
        id.Count(letter => letter is '(' or '[' or '{') != id.Count(letter => letter is ')' or ']' or '}')
        || (id is ['[' or '(' or '{', .., ']' or ')' or '}'] && id.AsSpan().ContainsAny('\'', '"'))
        || (id is ['[', .., ']'] && id.Contains(',', StringComparison.Ordinal));

    /// <summary>A column of ids, each once, and no other that is named like accounts or has any of them.</summary>
    private static bool IsOfAccounts(List<string[]> rows)
    {
        string[] names = rows[0];
        if (rows.Count < 3 || names.Length < 2 || !AccountHeadings.Contains(HeaderNames.Letters(names[0])))
            return false;
        if (names.Skip(1).Any(name => HeaderNames.IsHeading(name) || HeaderNames.Letters(name) is "item" or [.., 'i', 'd']))
            return false;
        var ids = new ColumnSample(rows, 0);
        return ids.IsUnique && !Enumerable.Range(1, names.Length - 1).Any(place => HasIds(new ColumnSample(rows, place)));

        bool HasIds(ColumnSample other) => other.Cells.Count(ids.Cells.Contains) > other.Cells.Length / 3;
    }
}
