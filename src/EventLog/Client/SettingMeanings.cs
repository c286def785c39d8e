using System.Globalization;

namespace Influence.EventLog;

/// <summary>Tells two spellings of a setting's value from two values. A text that cannot be read equals only itself.</summary>
internal static class SettingMeanings
{
    private const int MostIds = 100_000;
    private const decimal LongestCount = 1e11m;

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    /// <summary>The defaults that have other spellings. A test holds them to the worker's.</summary>
    public static IReadOnlyDictionary<string, string> Defaults { get; } = new Dictionary<string, string>
    {
        ["k"] = "10",
        ["weights"] = "",
        ["min-gain"] = "0.005",
        ["max-index-memory"] = "4GB",
        ["theta"] = "0.1",
        ["regions"] = "2",
        ["simulations"] = "500",
        ["eta"] = "0.05",
        ["epsilon"] = "0.1",
        ["exclude"] = "",
        ["pin"] = "",
        ["default-cost"] = "1",
        ["default-value"] = "1",
        ["track"] = "",
        ["top"] = "20",
        ["shards"] = "1",
        ["random-seed"] = "0",
    };

    public static bool HasSpellings(string name) => name is not ("strategy" or "model" or "values" or "audience");

    public static bool AreEqual(string name, string one, string other) =>
        one == other || (Of(name, one) is { } meaning && meaning.Equals(Of(name, other)));

    private static object? Of(string name, string text) => name switch
    {
        "k" or "every" or "regions" or "simulations" or "top" or "shards" or "random-seed" => Whole(text),
        "min-gain" or "rate" or "beta" or "theta" or "eta" or "epsilon" => Number(text),
        "budget" or "default-cost" or "default-value" => Number(text),
        "max-index-memory" => Bytes(text),
        "window" or "horizon" or "half-life" or "publish-every" or "min-tenure" => Seconds(text),
        "probability" => text.Split(':', 2) is [var rule, var rest] && Number(rest) is { } number ? (rule, number) : null,
        "exclude" or "pin" or "track" => Ids(text) is { } ids ? InOrder(ids) : null,
        "weights" => Weights(text),
        _ => null,
    };

    private static long? Whole(string text) => long.TryParse(text, NumberStyles.None, Invariant, out long whole) ? whole : null;

    private static double? Number(string text) =>
        double.TryParse(text, NumberStyles.Float, Invariant, out double number) ? number : null;

    private static double? Bytes(string text)
    {
        int shift = text.Length < 3 ? 0 : text[^2..].ToUpperInvariant() switch { "KB" => 10, "MB" => 20, "GB" => 30, _ => 0 };
        return shift > 0 && Number(text[..^2]) is { } count ? Math.ScaleB(count, shift) : null;
    }

    private static decimal? Seconds(string text)
    {
        int unit = text.LastOrDefault() switch { 's' => 1, 'm' => 60, 'h' => 3600, 'd' => 86_400, 'w' => 604_800, _ => 0 };
        if (unit == 0 || !decimal.TryParse(text[..^1], NumberStyles.AllowDecimalPoint, Invariant, out decimal count))
            return null;
        return count <= LongestCount ? count * unit : null;
    }

    private static string[]? Ids(string text)
    {
        string[] ids = [.. IdListGrammar.Items(text).Select(item => item.Id).Where(id => id.Length > 0)];
        return ids.Length > MostIds ? null : [.. ids.Distinct()];
    }

    private static string? Weights(string text)
    {
        if (Ids(text) is not { } pairs)
            return null;
        List<string> weights = [];
        foreach (string pair in pairs)
        {
            int sign = pair.LastIndexOf('=');
            if (sign <= 0 || Number(pair[(sign + 1)..]) is not { } weight)
                return null;
            weights.Add(string.Create(Invariant, $"{pair[..sign].Trim()}={weight}"));
        }

        return InOrder(weights);
    }

    private static string InOrder(IEnumerable<string> items) =>
        string.Join(',', items.Order(StringComparer.Ordinal).Select(IdListGrammar.Escape));
}
