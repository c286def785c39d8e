using Influence.Ingest.Packing;
using Influence.Ingest.Reading;

namespace Influence.Ingest.GraphFiles;

/// <summary>A format in which a whole file describes one graph, so that no line can be understood by itself.</summary>
internal interface IDocumentFormat : IFeedFormat
{
    /// <param name="opening">The file's first bytes, from the first that is not blank.</param>
    bool Begins(ReadOnlySpan<byte> opening);

    /// <exception cref="UnreadableException">It is damaged.</exception>
    void Read(Stream text, FeedText file, Document document);

    bool IFeedFormat.Recognises(ReadOnlySpan<byte> line) => false;

    LineParser IFeedFormat.CreateParser(ReadOptions options, ReadMode mode) => new DocumentParser(this, options);
}
