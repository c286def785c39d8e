using System.Buffers;
using System.Text.Json;
using Influence.Ingest.Json;

namespace Influence.Ingest.Debezium;

/// <summary>
/// Takes the wrappers off a record's values: those of unions in Avro's JSON, and those of MongoDB, whose rows also come as
/// strings.
/// </summary>
internal static class PlainJson
{
    /// <summary>A payload, its row, the row's union, and a column's.</summary>
    private const int DeepestWrapper = 5;

    private static readonly string[] Wrappers =
    [
        "string", "long", "int", "double", "float", "boolean",
        "$oid", "$numberLong", "$numberInt", "$numberDouble", "$numberDecimal", "$date",
    ];

    /// <summary>The same document if it has none. Otherwise that is disposed.</summary>
    public static JsonDocument? Of(JsonDocument? document)
    {
        if (document is null || !HasWrapper(document.RootElement, depth: 0))
            return document;
        var text = new ArrayBufferWriter<byte>();
        using (document)
        using (var writer = new Utf8JsonWriter(text))
            Write(document.RootElement, writer, depth: 0);
        return JsonDocument.Parse(text.WrittenMemory, new JsonDocumentOptions { MaxDepth = 2 * JsonText.MaxDepth });
    }

    private static bool HasWrapper(JsonElement value, int depth) => value.IsObject() && depth <= DeepestWrapper
        && (Wrapped(value) is not null || value.EnumerateObject().Any(
            field => IsRowInString(field) || (field.Name != "schema" && HasWrapper(field.Value, depth + 1))));

    /// <summary>A record's union goes by its full name.</summary>
    private static JsonElement? Wrapped(JsonElement value)
    {
        if (value.GetPropertyCount() != 1)
            return null;
        JsonProperty only = value.EnumerateObject().First();
        bool isRecord = only.Value.IsObject() && (only.Name.Contains('.', StringComparison.Ordinal) || only.Name == "Value");
        return isRecord || Wrappers.Contains(only.Name) ? only.Value : null;
    }

    private static bool IsRowInString(JsonProperty field) =>
        field.Value.ValueKind == JsonValueKind.String && field.Name is "after" or "before" && field.Value.Text() is ['{', ..];

    /// <param name="isDocument">Whether it is one of MongoDB's, whose key is _id.</param>
    private static void Write(JsonElement value, Utf8JsonWriter writer, int depth, bool isDocument = false)
    {
        if (!value.IsObject() || depth > DeepestWrapper)
        {
            value.WriteTo(writer);
            return;
        }

        if (Wrapped(value) is { } inner)
        {
            Write(inner, writer, depth + 1);
            return;
        }

        writer.WriteStartObject();
        foreach (JsonProperty field in value.EnumerateObject().Where(field => !(isDocument && field.Name == "id")))
        {
            writer.WritePropertyName(isDocument && field.Name == "_id" ? "id" : field.Name);
            if (IsRowInString(field)
                && JsonText.Parse(System.Text.Encoding.UTF8.GetBytes(field.Value.Text()!), out var row) is null)
            {
                using (row)
                    Write(row!.RootElement, writer, depth + 1, isDocument: row.RootElement.At("_id").Exists());
            }
            else
            {
                Write(field.Value, writer, field.Name == "schema" ? DeepestWrapper + 1 : depth + 1);
            }
        }

        writer.WriteEndObject();
    }
}
