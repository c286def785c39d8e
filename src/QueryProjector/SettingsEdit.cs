namespace Influence.QueryProjector;

/// <summary>What is to change in the settings of a graph, or of one of its campaigns. What is null stays.</summary>
internal sealed record SettingsEdit
{
    /// <summary>The <see cref="Budget"/> that sets no limit.</summary>
    public const string NoBudget = "none";

    /// <summary>It is started if it does not run.</summary>
    public string? Campaign { get; init; }

    public bool End { get; init; }

    public string? K { get; init; }

    public string? Budget { get; init; }

    public ListEdit? Pin { get; init; }

    public ListEdit? Exclude { get; init; }

    internal bool NamesSettings => K is not null || Budget is not null || Pin is not null || Exclude is not null;
}

/// <summary>Accounts to put on a list, and others to take off it.</summary>
internal sealed record ListEdit(IReadOnlyList<string>? Add = null, IReadOnlyList<string>? Remove = null)
{
    /// <summary>What makes one list of the other. Null if they have the same accounts.</summary>
    public static ListEdit? Between(IReadOnlyList<string> from, IReadOnlyList<string> to)
    {
        string[] add = [.. to.Except(from)];
        string[] remove = [.. from.Except(to)];
        if (add.Length + remove.Length == 0)
            return null;
        return new ListEdit(add.Length == 0 ? null : add, remove.Length == 0 ? null : remove);
    }

    public IReadOnlyList<string> ApplyTo(IReadOnlyList<string> ids) => [.. ids.Except(Remove ?? []).Union(Add ?? [])];
}
