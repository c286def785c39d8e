namespace Influence.Ingest.Edges;

/// <summary>What is known of a table beside its first lines.</summary>
/// <param name="IsWhole">Whether those are all that it has.</param>
internal readonly record struct TableHints(bool StartsWithHeader, bool StartsWithCounts, bool IsWhole);
