using System.Text.Json;
using Influence.Ingest.Json;
using Influence.Ingest.Reading;

namespace Influence.Ingest.GraphFiles;

/// <summary>Goes through JSON of any length, and holds one token or one item of a list at a time.</summary>
internal sealed class JsonWalk(Stream text, Action<long> atLine)
{
    private readonly byte[] buffer = new byte[LineReader.MaxLineBytes];
    private JsonReaderState state = new(new JsonReaderOptions { MaxDepth = JsonText.MaxDepth });
    private int start;
    private int end;
    private bool hasEnded;
    private long line = 1;

    private delegate bool Step(ref Utf8JsonReader reader);

    /// <summary>The token in hand. At the end there is none.</summary>
    public JsonTokenType Token { get; private set; }

    /// <summary>That of a name or a string.</summary>
    public string? Text { get; private set; }

    public int Depth { get; private set; }

    public JsonTokenType Advance()
    {
        Token = JsonTokenType.None;
        Run((ref reader) =>
        {
            if (!reader.Read())
                return false;
            Token = reader.TokenType;
            Depth = reader.CurrentDepth;
            Text = Token is JsonTokenType.PropertyName or JsonTokenType.String ? reader.GetString() : null;
            return true;
        });
        return Token;
    }

    /// <summary>Goes to the end of the value that the token in hand begins.</summary>
    public void Skip()
    {
        int depth = Depth;
        bool isOpen = Token is JsonTokenType.StartObject or JsonTokenType.StartArray;
        while (isOpen && Advance() != JsonTokenType.None)
            isOpen = Depth > depth;
    }

    /// <summary>The items of the list that the token in hand begins. Each is valid until the next.</summary>
    public IEnumerable<JsonElement> Items()
    {
        while (NextItem() is { } item)
        {
            using (item)
                yield return item.RootElement;
        }
    }

    private JsonDocument? NextItem()
    {
        JsonDocument? item = null;
        Run((ref reader) =>
            reader.Read() && (reader.TokenType == JsonTokenType.EndArray || JsonDocument.TryParseValue(ref reader, out item)));
        return item;
    }

    /// <summary>Takes a step, again and again with more text until it succeeds or there is none.</summary>
    private void Run(Step step)
    {
        do
        {
            var unread = buffer.AsSpan(start..end);
            var reader = new Utf8JsonReader(unread, hasEnded, state);
            if (!Try(step, ref reader))
                continue;
            int before = unread.IndexOfAnyExcept(" \t\r\n,"u8);
            atLine(line + unread[..Math.Max(0, before)].Count((byte)'\n'));
            line += unread[..(int)reader.BytesConsumed].Count((byte)'\n');
            start += (int)reader.BytesConsumed;
            state = reader.CurrentState;
            return;
        }
        while (Fill());
    }

    private bool Try(Step step, ref Utf8JsonReader reader)
    {
        try
        {
            return step(ref reader);
        }
        catch (JsonException fault)
        {
            atLine(fault.LineNumber + 1 ?? line);
            throw new UnreadableException(
                $"the JSON is damaged, cut short, or nested deeper than the limit of {JsonText.MaxDepth} levels.");
        }
    }

    private bool Fill()
    {
        if (hasEnded)
            return false;
        if (end - start == buffer.Length)
            throw new UnreadableException("a node, an edge or a string is longer than the limit of 1 MB.");
        bool isFirst = end == 0;
        buffer.AsSpan(start..end).CopyTo(buffer);
        end -= start;
        int read = text.ReadAtLeast(buffer.AsSpan(end), buffer.Length - end, throwOnEndOfStream: false);
        end += read;
        start = isFirst && buffer.AsSpan(0, end).StartsWith("\uFEFF"u8) ? 3 : 0;
        hasEnded = end < buffer.Length;
        return true;
    }
}
