using System.Runtime.InteropServices;
using System.Text.Json;
using Influence.Ingest.Json;
using Influence.Ingest.Reading;

namespace Influence.Ingest.Events;

/// <summary>Reads the events that meet some conditions. The plain parser builds no document, and stays quicker for it.</summary>
internal sealed class ChosenEvents(Conditions conditions) : JsonLineParser
{
    private readonly EventParser events = new();

    public override string Description => events.Description + conditions.Description;

    public override void Finish()
    {
        events.Finish();
        Notes.UnionWith(events.Notes);
    }

    protected override string? Read(JsonElement record, RowGate rows)
    {
        if (conditions.LeaveOut(record, rows))
            return null;
        string? fault = events.Parse(JsonMarshal.GetRawUtf8Value(record), rows);
        if (Notes.Count != events.Notes.Count)
            Notes.UnionWith(events.Notes);
        return fault;
    }
}
