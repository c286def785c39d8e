using System.Text.RegularExpressions;

namespace Influence.Ingest.Edges;

/// <summary>Headers whose names mean something only together.</summary>
internal static partial class Dialects
{
    private static readonly (string Source, string Target)[] Pairs =
        [("_start", "_end"), ("ego", "alter"), ("ego_id", "alter_id"), ("egoid", "alterid"), ("vertex 1", "vertex 2")];

    private static readonly (string Source, string Target)[] Prefixes = [("source", "target"), ("src", "dst"), ("from", "to")];

    /// <summary>The header in the usual names, or null if it is in no dialect.</summary>
    public static string[]? Translate(string[] names)
    {
        string[] lower = Array.ConvertAll(names, name => name.ToLowerInvariant());
        if (Array.Exists(lower, name => name.Contains(":start_id", StringComparison.Ordinal)))
            return Array.ConvertAll(lower, FromNeo4j);
        foreach ((string source, string target) in Pairs.Concat(Prefixed(lower)))
        {
            if (lower.Contains(source) && lower.Contains(target))
                return Array.ConvertAll(lower, name => name == source ? "source" : name == target ? "target" : FromNodeXl(name));
        }

        return null;
    }

    /// <summary>The usual name of a column in Neo4j's table of nodes. Its labels are classes, and no names.</summary>
    public static string OfNeo4jNodes(string name)
    {
        if (!name.Contains(':', StringComparison.Ordinal))
            return name;

        var match = Neo4j().Match(name);
        return match.Groups["type"].Value switch
        {
            "ID" => "id",
            "LABEL" => "class",
            "string" => match.Groups["name"].Value,
            _ => name,
        };
    }

    /// <summary>What a user should know about a header in a dialect.</summary>
    public static string? Note(string[] names)
    {
        if (names.Contains("Vertex 1", StringComparer.OrdinalIgnoreCase))
        {
            return "Vertex 1 is read as influencing Vertex 2. " +
                $"If it is who retweets or replies, pass {Reading.Mention.Of("reverse")}.";
        }

        var spaceOfEach = names.Select(name => Neo4j().Match(name).Groups["space"].Value);
        string[] spaces = [.. spaceOfEach.Where(space => space != "").Distinct()];
        return spaces is [var one, var other]
            ? $"Ids of {Reading.Quote.Of(one)} and {Reading.Quote.Of(other)} that are the same are taken for one account."
            : null;
    }

    /// <summary>As in source_subreddit and target_subreddit, but not from_date and to_date.</summary>
    private static IEnumerable<(string, string)> Prefixed(string[] names) =>
        from name in names
        from pair in Prefixes
        where name.StartsWith(pair.Source, StringComparison.Ordinal)
        let ending = name[pair.Source.Length..]
        where ending is ['_' or ' ' or '.' or '-', _, ..] && !Quantity().IsMatch(ending)
        select (name, pair.Target + ending);

    private static string FromNeo4j(string name) => Neo4j().Match(name) switch
    {
        { Success: false } => name,
        var match => match.Groups["type"].Value switch
        {
            "start_id" => "source",
            "end_id" => "target",
            "type" => "kind",
            "ignore" => "",
            _ => match.Groups["name"].Value,
        },
    };

    private static string FromNodeXl(string name) => name switch
    {
        "relationship" => "kind",
        "relationship date (utc)" => "time",
        "edge weight" => "weight",
        _ => name,
    };

    [GeneratedRegex(@"^(?<name>[^:]*):(?<type>\w+)(?:\((?<space>[^)]*)\))?")]
    private static partial Regex Neo4j();

    [GeneratedRegex("date|time|(?<![a-z])(year|day|value|amount|count|weight|port|type|currency)")]
    private static partial Regex Quantity();
}
