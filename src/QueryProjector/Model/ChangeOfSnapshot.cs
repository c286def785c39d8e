using Microsoft.Data.Sqlite;

namespace Influence.QueryProjector.Model;

/// <summary>
/// Which change stood when a snapshot was published. Neither record names the other, and a change of settings moves neither
/// the position nor the clock. So the snapshots and changes that share both are walked side by side, and paired by their seeds.
/// </summary>
internal static class ChangeOfSnapshot
{
    private const string Before = """
        SELECT sequence, seeds FROM changes WHERE graph = ?1 AND position <= ?2 AND (position < ?2 OR time < ?3)
        ORDER BY position DESC, sequence DESC LIMIT 1
        """;

    private const string TiedChanges = """
        SELECT sequence, seeds FROM changes INDEXED BY changes_by_position
        WHERE graph = ?1 AND position = ?2 AND time = ?3 ORDER BY sequence
        """;

    private const string TiedSnapshots = """
        SELECT seeds, ended FROM snapshots INDEXED BY snapshots_by_position
        WHERE graph = ?1 AND position = ?2 AND time = ?3 AND sequence <= ?4 ORDER BY sequence
        """;

    /// <summary>If a set came back and the snapshots between were thinned away, it is the set's earlier change.</summary>
    /// <param name="snapshot">The sequence number of one that is kept.</param>
    public static long? Find(ModelConnection connection, long graph, long snapshot)
    {
        var (position, time) = connection
            .Rows("SELECT position, time FROM snapshots WHERE graph = ?1 AND sequence = ?2", graph, snapshot)
            .Select(row => (row.GetInt64(0), row.GetInt64(1)))
            .Single();
        var changes = connection.Rows(Before, graph, position, time).Select(Change).ToList();
        int standing = changes.Count - 1;
        changes.AddRange(connection.Rows(TiedChanges, graph, position, time).Select(Change));

        // A campaign that starts again publishes a change, even of the same set.
        bool hasEnded = false;
        foreach (var row in connection.Rows(TiedSnapshots, graph, position, time, snapshot))
        {
            int earliest = hasEnded ? standing + 1 : Math.Max(standing, 0);
            hasEnded = row.GetBoolean(1);
            var seeds = Accounts(row[0]);
            if (!hasEnded)
                standing = Math.Max(standing, changes.FindIndex(earliest, change => change.Seeds.SetEquals(seeds)));
        }

        return standing < 0 ? null : changes[standing].Sequence;
    }

    private static (long Sequence, HashSet<long> Seeds) Change(SqliteDataReader row) => (row.GetInt64(0), Accounts(row[1]));

    private static HashSet<long> Accounts(object list) => [.. Columns.Entries(list).Select(entry => entry.Account)];
}
