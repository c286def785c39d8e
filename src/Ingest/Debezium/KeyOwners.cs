using Influence.Ingest.Json;
using Influence.Ingest.Reading;

namespace Influence.Ingest.Debezium;

/// <summary>
/// Keeps apart the rows of tables in several schemas or databases. Logs hold plain keys as references, so a key stays plain for
/// the first table that uses it. A live feed would not remember that across a restart, so there a shared key stops it.
/// </summary>
internal sealed class KeyOwners(ReadMode mode, ISet<string> notes)
{
    private readonly Recent<TableName> owners = mode == ReadMode.Live ? new() : new(capacity: int.MaxValue);
    private readonly HashSet<TableName> tables = [];

    public bool AnyShared { get; private set; }

    private static string Advice =>
        $"{Mention.Advice} Ingest each by itself, " +
        $"with {Mention.Of("table", "NAME")} and a {Mention.Of("table-kind")} of its own.";

    /// <summary>What a row of a table is known by.</summary>
    /// <exception cref="UnreadableException">That could not be told again.</exception>
    public string Distinct(string key, TableName? table)
    {
        if (table is null)
            return key;
        table = table with { Server = null };
        if (!tables.TryGetValue(table, out TableName? known))
            tables.Add(known = table);
        var digest = Digest.Of(key);
        if (owners.TryAdd(digest, known) || owners[digest] == known)
            return key;
        if (AnyShared)
            return $"{key}@{known}";
        string both = $"{Quote.Of($"{owners[digest]}")} and {Quote.Of($"{known}")} have rows with the same key.";
        if (mode == ReadMode.Live)
            throw new UnreadableException(both + Advice);
        AnyShared = true;
        notes.Add($"{both} They are kept apart within this feed, but a later one could remove the wrong edge.{Advice}");
        return $"{key}@{known}";
    }
}
