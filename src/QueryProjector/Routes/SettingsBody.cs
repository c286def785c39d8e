using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Influence.EventLog;
using Influence.QueryProjector.Http;

namespace Influence.QueryProjector.Routes;

/// <summary>The body as OpenAPI describes it. It is read by hand, to refuse a bad key by name.</summary>
internal sealed record SettingsRequest(
    int? K = null,
    double? Budget = null,
    ListEdit? Pin = null,
    ListEdit? Exclude = null,
    string? Campaign = null,
    bool End = false);

/// <summary>A <see cref="SettingsEdit"/> as JSON.</summary>
internal static class SettingsBody
{
    private const string Expected = """The body must be a JSON object such as {"k":5}, with each key once.""";

    /// <exception cref="RefusalException">It is no edit.</exception>
    public static SettingsEdit Read(byte[] body)
    {
        var edit = Parse(body);
        if (edit is { End: true, Campaign: null })
            throw RefusalException.BadRequest("""Name the campaign that is to end, as in {"campaign":"spring","end":true}.""");
        if (edit is { End: true, NamesSettings: true })
            throw RefusalException.BadRequest("A campaign that ends takes no settings. Send only campaign and end.");
        if (edit is { Campaign: null, NamesSettings: false })
            throw RefusalException.BadRequest("""Name a setting to change, as in {"k":5}.""");
        return edit;
    }

    /// <param name="edit">Its k and budget are valid.</param>
    public static JsonObject Write(SettingsEdit edit)
    {
        var body = new JsonObject();
        if (edit.Campaign is not null)
            body["campaign"] = edit.Campaign;
        if (edit.End)
            body["end"] = true;
        if (edit.K is not null)
            body["k"] = int.Parse(edit.K, CultureInfo.InvariantCulture);
        if (edit.Budget is not null)
            body["budget"] = Amount(edit.Budget);
        if (edit.Pin is not null)
            body["pin"] = Write(edit.Pin);
        if (edit.Exclude is not null)
            body["exclude"] = Write(edit.Exclude);
        return body;
    }

    private static JsonObject Write(ListEdit edit)
    {
        var body = new JsonObject();
        if (edit.Add is not null)
            body["add"] = JsonSerializer.SerializeToNode(edit.Add);
        if (edit.Remove is not null)
            body["remove"] = JsonSerializer.SerializeToNode(edit.Remove);
        return body;
    }

    private static double? Amount(string budget) =>
        budget == SettingsEdit.NoBudget ? null : double.Parse(budget, CultureInfo.InvariantCulture);

    private static SettingsEdit Parse(byte[] body)
    {
        try
        {
            using var document = JsonDocument.Parse(body, new JsonDocumentOptions { AllowDuplicateProperties = false });
            if (document.RootElement.ValueKind != JsonValueKind.Object)
                throw RefusalException.BadRequest(Expected);
            return document.RootElement.EnumerateObject().Aggregate(new SettingsEdit(), With);
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            // Text that is no Unicode shows only when it is read, as an invalid operation.
            throw RefusalException.BadRequest(Expected);
        }
    }

    private static SettingsEdit With(SettingsEdit edit, JsonProperty key) => key.Name switch
    {
        "k" => edit with { K = SeedCount(key) },
        "budget" => edit with { Budget = key.Value.ValueKind == JsonValueKind.Null ? SettingsEdit.NoBudget : Number(key) },
        "pin" => edit with { Pin = List(key) },
        "exclude" => edit with { Exclude = List(key) },
        "campaign" => edit with { Campaign = Campaign(key.Value) },
        "end" => edit with { End = Flag(key) },
        _ => throw RefusalException.BadRequest(
            $"'{key.Name}' cannot be set here. The keys are k, budget, pin, exclude, campaign and end; " +
            "'influence configure' sets the rest."),
    };

    private static string Number(JsonProperty key) => key.Value.ValueKind switch
    {
        JsonValueKind.Number => key.Value.GetRawText(),
        JsonValueKind.String => key.Value.GetString()!,
        _ => throw RefusalException.BadRequest($"{key.Name} takes a number."),
    };

    /// <summary>A slip of the finger must not ask for an output that is too large for the log, which halts the graph.</summary>
    private static string SeedCount(JsonProperty key) =>
        long.TryParse(Number(key), CultureInfo.InvariantCulture, out long count) && count > Limits.Seeds
            ? throw RefusalException.BadRequest($"k takes at most {Limits.Seeds} here. 'influence configure' takes more.")
            : Number(key);

    private static bool Flag(JsonProperty key) => key.Value.ValueKind is JsonValueKind.True or JsonValueKind.False
        ? key.Value.GetBoolean()
        : throw RefusalException.BadRequest($"{key.Name} takes true or false.");

    private static string? Campaign(JsonElement name) => name.ValueKind switch
    {
        JsonValueKind.Null => null,
        JsonValueKind.String when CampaignKeys.IsName(name.GetString()) => name.GetString(),
        _ => throw RefusalException.BadRequest($"A campaign's name has {CampaignKeys.NameRule}."),
    };

    private static ListEdit List(JsonProperty list)
    {
        if (list.Value.ValueKind != JsonValueKind.Object)
            throw RefusalException.BadRequest($$"""{{list.Name}} takes a change such as {"add":["ann"],"remove":["bo"]}.""");
        var edit = new ListEdit();
        foreach (var key in list.Value.EnumerateObject())
        {
            edit = key.Name switch
            {
                "add" => edit with { Add = Ids(list.Name, key) },
                "remove" => edit with { Remove = Ids(list.Name, key) },
                _ => throw RefusalException.BadRequest($"{list.Name} takes the keys add and remove, not '{key.Name}'."),
            };
        }

        return edit.Add?.Intersect(edit.Remove ?? []).FirstOrDefault() is { } both
            ? throw RefusalException.BadRequest($"{list.Name} both adds and removes '{both}'. Leave one of the two out.")
            : edit;
    }

    private static string[] Ids(string list, JsonProperty key)
    {
        if (key.Value.ValueKind != JsonValueKind.Array || !key.Value.EnumerateArray().All(IsId))
            throw RefusalException.BadRequest($"""{list}.{key.Name} takes ids in quotes, none empty, as in ["ann","bo"].""");
        return [.. key.Value.EnumerateArray().Select(id => id.GetString()!)];
    }

    private static bool IsId(JsonElement id) => id.ValueKind == JsonValueKind.String && id.GetString() is { Length: > 0 };
}
