using System.Text;
using Influence.EventLog.Changes;
using Influence.Ingest.Reading;

namespace Influence.Ingest.Json;

/// <summary>A <see cref="Row"/> made of strings.</summary>
internal readonly record struct TextRow(RowOp Op)
{
    public string? Graph { get; init; }

    public string? Source { get; init; }

    public string? Target { get; init; }

    public string? Id { get; init; }

    public string? Reference { get; init; }

    public string? Kind { get; init; }

    public double? Probability { get; init; }

    public double? Weight { get; init; }

    public AccountDescription? Description { get; init; }

    /// <summary>Microseconds since 1970.</summary>
    public long? Time { get; init; }

    /// <summary>Passes the row on, or returns why it is bad.</summary>
    public string? AddTo(RowGate rows, bool bothWays = false) => rows.Add(ToRow(), bothWays);

    private Row ToRow() => new()
    {
        Op = Op,
        Graph = Bytes(Graph),
        Source = Bytes(Source),
        Target = Bytes(Target),
        Id = Bytes(Id),
        Reference = Bytes(Reference),
        Kind = Bytes(Kind),
        Probability = Probability,
        Weight = Weight,
        Description = Description,
        Time = Time,
    };

    private static byte[] Bytes(string? text) => text is null ? [] : Encoding.UTF8.GetBytes(text);
}
