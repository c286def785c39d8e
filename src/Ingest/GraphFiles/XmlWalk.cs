using System.Buffers;
using System.Text;
using System.Xml;
using Influence.Ingest.Packing;
using Influence.Ingest.Reading;

namespace Influence.Ingest.GraphFiles;

/// <summary>Goes through XML an element at a time. It resolves no entity and fetches nothing.</summary>
internal sealed class XmlWalk
{
    /// <summary>Some editors put pictures into a graph.</summary>
    private const int MostMegabytesInOnePiece = 16;

    private static readonly SearchValues<byte> EndsOfName = SearchValues.Create(" \t\r\n>/"u8);

    private readonly Document document;
    private readonly XmlReader reader;
    private long bytesInPiece;

    private XmlWalk(Stream text, FeedText file, Document document)
    {
        this.document = document;
        var settings = new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Ignore,
            XmlResolver = null,
            IgnoreComments = true,
            IgnoreProcessingInstructions = true,
        };
        var counted = new WatchedStream(text, Count);
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        reader = file.IsTranscoded || file.Opening.StartsWith("\uFEFF"u8)
            ? XmlReader.Create(new StreamReader(counted, new UTF8Encoding(false, throwOnInvalidBytes: true)), settings)
            : XmlReader.Create(counted, settings);
    }

    public long Line => document.Line;

    /// <summary>An attribute of the element in hand.</summary>
    public string? this[string attribute] => reader.GetAttribute(attribute);

    /// <summary>Whether the text is XML with a root of that name.</summary>
    public static bool HasRoot(ReadOnlySpan<byte> opening, ReadOnlySpan<byte> name)
    {
        if (opening is not [(byte)'<', ..])
            return false;
        while (opening.IndexOf((byte)'<') is >= 0 and int start)
        {
            opening = opening[(start + 1)..];
            if (opening is not [(byte)'?' or (byte)'!', ..])
                return opening[..Math.Max(0, opening.IndexOfAny(EndsOfName))].EndsWith(name);
            if (opening.StartsWith("!--"u8))
                opening = opening[Math.Max(0, opening.IndexOf("-->"u8))..];
        }

        return false;
    }

    /// <param name="readRoot">Is called at the root element.</param>
    public static void Read(Stream text, FeedText file, Document document, Action<XmlWalk> readRoot)
    {
        try
        {
            var walk = new XmlWalk(text, file, document);
            using XmlReader reader = walk.reader;
            while (walk.Advance())
            {
                if (reader is { NodeType: XmlNodeType.Element, Depth: 0 })
                    readRoot(walk);
            }
        }
        catch (XmlException fault)
        {
            document.Line = fault.LineNumber;
            string cause = string.Concat(fault.Message.Split(" Line ")[0].Take(160).Where(letter => !char.IsControl(letter)));
            throw new UnreadableException($"the XML is damaged or cut short: {cause}");
        }
    }

    /// <summary>
    /// Stops at each child of the element in hand, and gives its name. What the caller leaves of one is passed over.
    /// </summary>
    public IEnumerable<string> Children()
    {
        int depth = reader.Depth;
        bool isEmpty = reader.IsEmptyElement;
        while (!isEmpty && Advance() && reader.Depth > depth)
        {
            if (reader.NodeType == XmlNodeType.Element && reader.Depth == depth + 1)
                yield return reader.LocalName;
        }
    }

    /// <summary>The first text directly in the element in hand, or in a descendant of some name.</summary>
    public string? Text(string? descendant = null)
    {
        int depth = reader.Depth;
        bool isEmpty = reader.IsEmptyElement;
        int wantedDepth = depth + 1;
        string? text = null;
        while (!isEmpty && Advance() && reader.Depth > depth)
        {
            if (reader.NodeType == XmlNodeType.Element)
                wantedDepth = reader.LocalName == descendant ? reader.Depth + 1 : depth + 1;
            else if (reader.NodeType is XmlNodeType.Text or XmlNodeType.CDATA && reader.Depth == wantedDepth)
                text ??= reader.Value;
        }

        return text;
    }

    private bool Advance()
    {
        bytesInPiece = 0;
        bool advanced = reader.Read();
        document.Line = ((IXmlLineInfo)reader).LineNumber;
        return reader.Depth <= Document.MostDepth ? advanced : throw Document.TooDeep();
    }

    private void Count(ReadOnlyMemory<byte> read)
    {
        bytesInPiece += read.Length;
        if (bytesInPiece > MostMegabytesInOnePiece << 20)
            throw new UnreadableException($"a tag or a text is longer than the limit of {MostMegabytesInOnePiece} MB.");
    }
}
