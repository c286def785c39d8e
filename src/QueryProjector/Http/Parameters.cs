using System.Globalization;
using Influence.EventLog;
using Influence.QueryProjector.Model;

namespace Influence.QueryProjector.Http;

/// <summary>Reads route and query parameters, and refuses a bad one by name.</summary>
internal static class Parameters
{
    public const int DefaultPageSize = 100;
    public const string AnyMoment = $"{MomentText.Expected}, or a snapshot such as {SnapshotPrefix}12";

    private const int DefaultTop = 10;
    private const string SnapshotPrefix = "snapshot:";

    public static string Graph(string segment) => Uri.UnescapeDataString(segment) is { Length: <= Limits.GraphNameLength } name
        ? name
        : throw RefusalException.BadRequest($"A graph's name has at most {Limits.GraphNameLength} characters.");

    public static string Account(string? id) => id ?? throw RefusalException.BadRequest("Name the account with ?id=.");

    public static long? Number(string name, string? text, long least = 0, long most = long.MaxValue) =>
        text is null ? null
        : long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long number) && number >= least && number <= most ? number
        : throw RefusalException.BadRequest($"{name} takes a whole number from {least}{(most < long.MaxValue ? $" to {most}" : "")}, not '{text}'.");

    public static int Limit(string? text) => (int?)Number("limit", text, 1, Limits.PageSize) ?? DefaultPageSize;

    public static Page Page(string? after, string? limit, string? order) => new(Number("after", after), Limit(limit), IsSecond("order", order, "asc", "desc"));

    public static int Top(string? text) => (int?)Number("top", text, 0, Limits.TopInSeries) ?? DefaultTop;

    public static Format Format(string? text) => text switch
    {
        null or "json" => Http.Format.Json,
        "csv" => Http.Format.Csv,
        "excel" => Http.Format.Excel,
        _ => throw RefusalException.BadRequest($"format takes json, csv or excel, not '{text}'."),
    };

    public static Period Period(string? from, string? to) =>
        new(Moment("from", from, Model.Moment.Start), Moment("to", to, Model.Moment.Now));

    /// <summary>Which of two words was given. The first is the default.</summary>
    public static bool IsSecond(string name, string? text, string first, string second) =>
        text == second || (text is null || text == first ? false : throw RefusalException.BadRequest($"{name} takes {first} or {second}, not '{text}'."));

    public static Moment Moment(string name, string? text, Moment byDefault)
    {
        if (text is null)
            return byDefault;
        if (text.StartsWith(SnapshotPrefix, StringComparison.Ordinal)
            && long.TryParse(text.AsSpan(SnapshotPrefix.Length), NumberStyles.None, CultureInfo.InvariantCulture, out long nth))
            return new Moment(MomentKind.Snapshot, nth);

        // The plus of an offset arrives as a space unless it was encoded.
        string restored = text is [.., ' ', _, _, ':', _, _] && text.Contains('T') ? $"{text[..^6]}+{text[^5..]}" : text;
        return MomentText.Parse(restored) switch
        {
            ({ } position, _) => new Moment(MomentKind.Position, position),
            (_, { } time) => new Moment(MomentKind.Time, time.Ticks),
            _ => throw RefusalException.BadRequest($"{name} takes {AnyMoment}, not '{text}'."),
        };
    }
}
