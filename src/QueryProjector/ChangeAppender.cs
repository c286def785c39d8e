using System.Text.Json.Serialization;
using Influence.QueryProjector.Http;

namespace Influence.QueryProjector;

/// <param name="Repeated">Whether the log had them already, under the same idempotency key.</param>
public sealed record AcceptedChanges(string Graph, long Accepted, bool Repeated)
{
    /// <summary>The first few names, links and tags that could not be used, with place and cause, or null.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? LeftOut { get; init; }
}

/// <summary>Appends events given as JSON lines, or throws a <see cref="RefusalException"/> and appends none.</summary>
public delegate AcceptedChanges ChangeAppender(string graph, byte[] lines, string? idempotencyKey);
