using System.Net;
using System.Text;
using Influence.Ingest.Reading;

namespace Influence.Ingest.GraphFiles;

/// <summary>GML is a list of keys, each with a word, a string in quotes, or another such list in brackets.</summary>
internal sealed class GmlTokens(TextReader text, Action<long> atLine)
{
    private readonly StringBuilder token = new();
    private long line = 1;
    private int depth;

    /// <summary>
    /// The pairs of the list in hand. A null value is a list, and is passed over unless the caller asks for its pairs.
    /// </summary>
    public IEnumerable<(string Key, string? Value)> Pairs()
    {
        int own = depth;
        while (Next() is var first && !(first == ']' && own > 0) && !(first < 0 && own == 0))
        {
            if (first is '[' or ']' or '"')
                throw new UnreadableException($"the GML has {Quote.Of($"{(char)first}")} where a key should be.");
            string key = Word(first);
            yield return (key, Value(key));
            while (depth > own)
                _ = Pairs().Count();
        }

        depth = own - 1;
    }

    private static UnreadableException CutShort() => new("the GML is cut short.");

    private string? Value(string key)
    {
        int first = Next();
        if (first == ']')
            throw new UnreadableException($"the key {Quote.Of(key)} has no value.");
        if (first != '[')
            return first == '"' ? Quoted() : Word(first);
        return ++depth <= Document.MostDepth ? null : throw Document.TooDeep();
    }

    /// <summary>The first character of the next token, or -1.</summary>
    private int Next()
    {
        bool isComment = false;
        while (Take() is >= 0 and int next)
        {
            isComment = next == '#' || (isComment && next is not ('\n' or '\r'));
            if (isComment || char.IsWhiteSpace((char)next))
                continue;
            atLine(line);
            return next;
        }

        return -1;
    }

    private string Word(int first)
    {
        token.Clear().Append(first >= 0 ? (char)first : throw CutShort());
        while (text.Peek() is >= 0 and not ('[' or ']' or '"') and int next && !char.IsWhiteSpace((char)next))
            Keep(Take());
        return token.ToString();
    }

    /// <summary>Characters beyond ASCII are written as in HTML.</summary>
    private string Quoted()
    {
        token.Clear();
        while (Take() is not '"' and int next)
            Keep(next >= 0 ? next : throw CutShort());
        return WebUtility.HtmlDecode(token.ToString());
    }

    private void Keep(int next)
    {
        if (token.Append((char)next).Length > LineReader.MaxLineBytes)
            throw new UnreadableException("this word or string is longer than the limit of 1 MB, or is never closed.");
    }

    private int Take()
    {
        int next = text.Read();
        line += next == '\n' ? 1 : 0;
        return next;
    }
}
