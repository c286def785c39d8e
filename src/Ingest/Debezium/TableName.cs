using System.Text.Json;
using Influence.Ingest.Json;

namespace Influence.Ingest.Debezium;

/// <summary>A table, with as much as its events say of where it is.</summary>
/// <param name="Server">The connector's name, with which its topics begin.</param>
internal sealed record TableName(string? Server, string? Database, string? Schema, string Table)
{
    /// <param name="field">Gives one of the fields of an event's source.</param>
    public static TableName? Of(Func<string, JsonElement> field) => field("table").Or(field("collection")).Text() is { } table
        ? new TableName(field("name").Text(), field("db").Text(), field("schema").Text(), table)
        : null;

    /// <param name="wanted">
    /// Such as follows, eu.follows, app.eu.follows or a topic's name. A final * stands for any ending.
    /// </param>
    public bool Matches(string wanted)
    {
        if (wanted == Table || (wanted.EndsWith('*') && Table.StartsWith(wanted[..^1], StringComparison.Ordinal)))
            return true;
        string[] parts = wanted.Split('.');
        string last = parts[^1];
        bool isTable = last.EndsWith('*') ? Table.StartsWith(last[..^1], StringComparison.Ordinal) : last == Table;
        return isTable
            && (parts.Length < 2 || (Schema ?? Database) is null || parts[^2] == Schema || parts[^2] == Database)
            && (parts.Length < 3 || Schema is null || Database is null || parts[^3] == Database || IsServer(parts[..^2]));
    }

    public override string ToString() => string.Join('.', new[] { Database, Schema, Table }.OfType<string>());

    private bool IsServer(string[] parts) =>
        Server is not null && $"{string.Join('.', parts)}.".StartsWith($"{Server}.", StringComparison.Ordinal);
}
