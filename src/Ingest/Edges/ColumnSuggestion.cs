using Influence.Ingest.Reading;

namespace Influence.Ingest.Edges;

/// <summary>Works out what a table's columns probably hold, from the names that are known and from its first rows.</summary>
internal static class ColumnSuggestion
{
    private const int MostColumns = 64;

    /// <summary>For when no suggestion works, or not the right one.</summary>
    public static string Advice =>
        $"{Mention.Of("columns")} says what each column holds: " +
        "source, target, probability, weight, time, kind, or - to skip it. " +
        $"The source is who influences. If it is who retweets, replies or follows, add {Mention.Of("reverse")}.";

    /// <summary>Null if no two columns look like the ends of edges.</summary>
    /// <param name="names">The header, or none.</param>
    public static Column[]? Of(string[] names, List<string[]> rows)
    {
        int width = Math.Min(MostColumns, names.Length > 0 ? names.Length : rows.FirstOrDefault()?.Length ?? 0);
        Column[] columns = names.Length > 0 ? HeaderNames.Known(names)[..width] : new Column[width];
        ColumnSample[] samples = [.. Enumerable.Range(0, width).Select(place => new ColumnSample(rows, place))];
        List<ColumnSample> open = [.. samples.Where(sample => columns[sample.Place] == Column.Skip && sample.CouldBeIds)];
        if (names.Length > 0)
            open = ByNames(open, names);
        if (!PlaceEnds(columns, samples, open, hasHeader: names.Length > 0))
            return null;
        foreach (ColumnSample sample in samples.Where(sample => columns[sample.Place] == Column.Skip))
        {
            Column role = sample.AreDates || (names.Length == 0 && sample.AreTimes) ? Column.Time
                : names.Length > 0 ? Column.Skip
                : RoleOf(sample, isOnlyOther: width == 3);
            columns[sample.Place] = columns.Contains(role) ? Column.Skip : role;
        }

        return Columns.Fault(columns) is null ? columns : null;
    }

    /// <summary>The options that say so.</summary>
    public static OptionMention[] Way(Column[] columns, long? headerLine = null)
    {
        var named = new OptionMention("columns", Columns.Describe(columns));
        return headerLine is null ? [named] : [named, new OptionMention("header", $"{headerLine}")];
    }

    /// <summary>Without what numbers the rows, and only those that are named like accounts if there are two.</summary>
    private static List<ColumnSample> ByNames(List<ColumnSample> open, string[] names)
    {
        open.RemoveAll(sample => HeaderNames.Letters(names[sample.Place]) is "" or "unnamed0" or "index" or "edgeid" or "row");
        if (open.Count > 2)
        {
            open.RemoveAll(
                sample => HeaderNames.Letters(names[sample.Place]) == "id" && !open.Exists(other => Repeats(sample, other)));
        }

        List<ColumnSample> headed = open.FindAll(sample => HeaderNames.IsHeading(names[sample.Place]));
        return headed.Count >= 2 ? headed : open;

        static bool Repeats(ColumnSample sample, ColumnSample other) =>
            other != sample && !sample.AreNumbers && other.Overlaps(sample);
    }

    private static bool PlaceEnds(Column[] columns, ColumnSample[] samples, List<ColumnSample> open, bool hasHeader)
    {
        int known = Array.FindIndex(columns, column => column is Column.Source or Column.Target);
        if (known >= 0)
        {
            List<ColumnSample> alike = open.FindAll(samples[known].IsLike);
            if ((alike.Find(samples[known].Overlaps) ?? (alike is [var only] ? only : null)) is not { } other)
                return false;
            columns[other.Place] = columns[known] == Column.Source ? Column.Target : Column.Source;
            return true;
        }

        if (Ends(open, trustsOrder: !hasHeader || open.Count == 2) is not var (source, target))
            return false;
        columns[source.Place] = Column.Source;
        columns[target.Place] = Column.Target;
        return true;
    }

    /// <param name="trustsOrder">Whether the first two will do without an id in common.</param>
    private static (ColumnSample Source, ColumnSample Target)? Ends(List<ColumnSample> open, bool trustsOrder)
    {
        if (open is not [var first, var second, ..])
            return null;
        if (trustsOrder && first.IsLike(second) && !first.IsOneWord && !second.IsOneWord)
            return (first, second);
        if (open is [_, { IsOneWord: true }, var third, ..] && first.IsLike(third) && !third.IsOneWord)
            return (first, third);
        foreach ((int place, ColumnSample source) in open.Index())
        {
            if (open.Skip(place + 1).FirstOrDefault(other => other.IsLike(source) && other.Overlaps(source)) is { } target)
                return (source, target);
        }

        if (trustsOrder && first.IsLike(second))
            return (first, second);
        return trustsOrder && open is [_, _, var last] && second.IsLike(last) && second.AreWords ? (second, last) : null;
    }

    private static Column RoleOf(ColumnSample sample, bool isOnlyOther)
    {
        if (sample.AreProbabilities)
            return Column.Probability;
        if (sample.AreWords)
        {
            bool areLabels = Array.TrueForAll(sample.Cells, cell => cell.Length < 32 && cell.Any(char.IsLetter));
            return areLabels ? Column.Kind : Column.Skip;
        }

        return isOnlyOther && sample.AreWeights ? Column.Weight : Column.Skip;
    }
}
