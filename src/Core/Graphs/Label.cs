namespace Influence.Core.Graphs;

/// <summary>The part of a profile that is shown beside an id. It has a name, a link or both.</summary>
internal readonly record struct Label(string? Name, string? Url)
{
    /// <summary>No link has a line break, so the first one ends it.</summary>
    public string Pack() => $"{Url}\n{Name}";

    public static ReadOnlySpan<char> NameIn(ReadOnlySpan<char> packed) => packed[(packed.IndexOf('\n') + 1)..];

    public static Label Unpack(string packed)
    {
        int end = packed.IndexOf('\n', StringComparison.Ordinal);
        return new Label(end == packed.Length - 1 ? null : packed[(end + 1)..], end == 0 ? null : packed[..end]);
    }
}
