namespace Influence.Core.Memory;

/// <summary>The sizes that no amount of memory raises.</summary>
internal static class Limits
{
    /// <summary>Of edges, or of anything else that an integer numbers.</summary>
    public const int MostItems = 2_147_000_000;

    public static InsufficientMemoryException Reached(long most, string what) =>
        new(FormattableString.Invariant($"A graph can have at most {most:N0} {what}. Split it into several graphs."));

    /// <summary>For what each shard counts by itself.</summary>
    public static InsufficientMemoryException ReachedInOnePiece(string what) => new(FormattableString.Invariant(
        $"A graph, or one shard of it, can have at most {MostItems:N0} {what}. Raise the setting shards, or split the graph."));
}
