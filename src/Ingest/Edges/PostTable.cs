using System.Text;
using System.Text.RegularExpressions;
using Influence.Ingest.Reading;

namespace Influence.Ingest.Edges;

/// <summary>
/// A table with a post in each row. Its column "source" is the app that posted, which must not become an influencer.
/// </summary>
internal static partial class PostTable
{
    private const int MostRows = 200;

    public static bool MayBe(ReadOnlySpan<byte> header) => header.IndexOf("ource"u8) > 0 || header.IndexOf("OURCE"u8) > 0;

    /// <param name="text">Whole lines, from the first that is neither blank nor a comment.</param>
    /// <exception cref="DoubtException">It is one.</exception>
    public static void Refuse(byte[] text, long headerLine)
    {
        byte[][] lines = [.. Encoding.UTF8.GetString(text).Split('\n').Take(MostRows).Select(Encoding.UTF8.GetBytes)];
        foreach (var separator in (Separator[])[Separator.Comma, Separator.Tab, Separator.Semicolon])
        {
            if (Json.JsonRecords.LooksLikeJson(lines[0]) || Cells.Of(lines[0], separator) is not [_, _, _, ..] names)
                continue;
            List<string[]> rows = Opening.Split(lines.Skip(1).Where(line => line is not []), separator);
            Refuse(Array.ConvertAll(names, HeaderNames.Letters), rows, headerLine);
        }
    }

    private static void Refuse(string[] names, List<string[]> rows, long headerLine)
    {
        if (!names.Contains("source") || names.Any(name => HeaderNames.Key(name) == "target"))
            return;
        string[] apps = new ColumnSample(rows, Array.IndexOf(names, "source")).Cells;
        bool hasText = names.Any(name => name is "text" or "fulltext" or "tweet" or "content");
        bool hasThreads = names.Any(name => Thread().IsMatch(name));
        if (apps.Count(app => App().IsMatch(app)) <= apps.Length / 2 && !(hasText && hasThreads))
            return;
        throw new DoubtException(
            "this is a table of posts, in which 'source' is the app that posted, and no account.",
            $"{Mention.Of("columns")} can name who is retweeted or answered as the source, and the author as the target. " +
            "First leave out the rows that have no such account.",
            [.. Layouts(names).Select(columns => ColumnSuggestion.Way(columns, headerLine))]);
    }

    /// <summary>An id goes with an id, and a handle with a handle.</summary>
    private static IEnumerable<Column[]> Layouts(string[] names)
    {
        int time = Array.FindIndex(names, name => name is "createdat" or "date" or "datetime" or "timestamp");
        foreach ((int source, string name) in names.Index().Where(column => Addressee().IsMatch(column.Item)))
        {
            string[] authors = name.EndsWith("id", StringComparison.Ordinal)
                ? ["authorid", "userid"]
                : ["screenname", "username", "user"];
            int target = Array.FindIndex(names, authors.Contains);
            if (target < 0)
                continue;
            var columns = new Column[names.Length];
            columns[source] = Column.Source;
            columns[target] = Column.Target;
            if (time >= 0)
                columns[time] = Column.Time;
            yield return columns;
        }
    }

    [GeneratedRegex(@"\bApp$|^Twitter | for (iPhone|iPad|Android)|^<a |^TweetDeck$|^web$| Client$")]
    private static partial Regex App();

    [GeneratedRegex("retweet|reply|conversation")]
    private static partial Regex Thread();

    [GeneratedRegex("^(to|(inreplyto|replyto|retweet|retweeted|quoted)(userid|authorid|screenname|username))$")]
    private static partial Regex Addressee();
}
