using System.Globalization;
using Influence.Core.Settings;
using Influence.QueryProjector;

namespace Influence.Hosting;

/// <summary>Translates between edits and settings.</summary>
internal static class SettingsEdits
{
    /// <summary>The settings to append. A list that stays is left out, so that a campaign goes on taking its graph's.</summary>
    public static Dictionary<string, string> Named(this SettingsEdit edit, GraphSettings before)
    {
        Dictionary<string, string> named = [];
        if (edit.K is not null)
            named["k"] = edit.K;
        if (edit.Budget is not null)
            named["budget"] = edit.Budget;
        if (edit.Pin?.ApplyTo(before.Pin) is { } pin && !pin.SequenceEqual(before.Pin))
            named["pin"] = IdList.Write(pin);
        if (edit.Exclude?.ApplyTo(before.Exclude) is { } exclude && !exclude.SequenceEqual(before.Exclude))
            named["exclude"] = IdList.Write(exclude);
        return named;
    }

    /// <summary>The edit that makes the one of the other, as far as an edit can.</summary>
    public static SettingsEdit Between(GraphSettings from, GraphSettings to) => new()
    {
        K = from.K == to.K ? null : to.K.ToString(CultureInfo.InvariantCulture),
        Budget = from.Budget == to.Budget ? null : to.Budget?.ToString(CultureInfo.InvariantCulture) ?? SettingsEdit.NoBudget,
        Pin = ListEdit.Between(from.Pin, to.Pin),
        Exclude = ListEdit.Between(from.Exclude, to.Exclude),
    };

    /// <summary>Null if the edit has changed nothing.</summary>
    public static SettingsEdit? Undo(this SettingsEdit edit, GraphSettings before, GraphSettings after)
    {
        // A campaign's pin overrides its graph's exclusion, which returns by itself when the pin goes, and the other way round.
        var back = Between(after, before);
        var undo = back with
        {
            Campaign = edit.Campaign,
            Pin = edit.Pin is null ? null : back.Pin,
            Exclude = edit.Exclude is null ? null : back.Exclude,
        };
        return undo.NamesSettings ? undo : null;
    }

    /// <summary>Says what to do if the edit would leave an account both pinned and excluded. Else null.</summary>
    public static string? Clash(this SettingsEdit edit, GraphSettings before)
    {
        var pin = edit.Pin?.ApplyTo(before.Pin) ?? before.Pin;
        var exclude = edit.Exclude?.ApplyTo(before.Exclude) ?? before.Exclude;
        return pin.Intersect(exclude).FirstOrDefault() switch
        {
            null => null,
            var id when before.Exclude.Contains(id) => $"'{id}' is excluded, so it cannot be pinned. Stop excluding it first.",
            var id when before.Pin.Contains(id) => $"'{id}' is pinned, so it cannot be excluded. Unpin it first.",
            var id => $"'{id}' cannot be both pinned and excluded. Choose one of the two.",
        };
    }
}
