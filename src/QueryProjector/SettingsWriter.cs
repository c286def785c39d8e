using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Influence.QueryProjector.Http;

namespace Influence.QueryProjector;

/// <summary>Appends an edit, or throws a <see cref="RefusalException"/> and appends nothing. Calls must not overlap.</summary>
/// <returns>The edit that puts back what was there, or null if nothing has changed.</returns>
internal delegate SettingsEdit? SettingsWriter(string graph, SettingsEdit edit);

/// <param name="Undo">A body for the same route.</param>
internal sealed record AcceptedSettings(
    string Graph,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Campaign = null,
    JsonObject? Undo = null);
