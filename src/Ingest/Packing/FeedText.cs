using System.IO.Compression;
using System.Text;
using Influence.Ingest.Reading;

namespace Influence.Ingest.Packing;

/// <summary>
/// The text of one file, in UTF-8. Its first bytes say what it is packed in, layer by layer. A workbook or a Parquet file becomes
/// CSV. Disposing it leaves the source open.
/// </summary>
internal sealed class FeedText : IDisposable
{
    /// <summary>A workbook in a tar in gzip has three.</summary>
    private const int MostLayers = 4;

    private readonly ReadOptions options;
    private readonly ReadMode mode;
    private readonly CancellationToken cancellation;
    private readonly Stack<IDisposable> layers = new();
    private Stream? seekable;

    // Without this switch, a gzip file that was cut short reads as if it were whole.
    static FeedText() => AppContext.SetSwitch("System.IO.Compression.UseStrictValidation", true);

    private FeedText(Stream source, ReadOptions options, ReadMode mode, CancellationToken cancellation)
    {
        this.options = options;
        this.mode = mode;
        this.cancellation = cancellation;
        seekable = source is { CanSeek: true, Position: 0 } ? source : null;
        Stream = new FeedStream(source, mayWait: !source.CanSeek, mode, cancellation);
    }

    public FeedStream Stream { get; private set; }

    public ReadOnlySpan<byte> Opening => Stream.Opening.Span;

    /// <summary>Whether its first line is known to name its columns.</summary>
    public bool StartsWithHeader { get; private set; }

    /// <summary>Whether it was in another encoding, which it may still declare.</summary>
    public bool IsTranscoded { get; private set; }

    public List<string> Notes { get; } = [];

    /// <exception cref="UnreadableException">It is of a kind that cannot be read, or damaged.</exception>
    public static FeedText Open(Stream source, ReadOptions options, ReadMode mode, CancellationToken cancellation)
    {
        var text = new FeedText(source, options, mode, cancellation);
        try
        {
            text.Unpack();
            return text;
        }
        catch
        {
            text.Dispose();
            throw;
        }
    }

    /// <summary>What went wrong, if the exception comes from unpacking or decoding the text as it is read.</summary>
    public static string? Damage(Exception failure, ReadOptions options) => failure switch
    {
        InvalidDataException => "the gzip data is damaged or cut short.",
        DecoderFallbackException =>
            $"the text is cut short, or not in the encoding that its first bytes or {Mention.Of("encoding")} name.",
        _ => Zstd.Damage(failure, options.ZstdWindow),
    };

    public void Dispose()
    {
        while (layers.TryPop(out var layer))
            layer.Dispose();
    }

    private void Unpack()
    {
        for (int depth = 0; Inner() is { } inner; depth++)
        {
            Enter(inner);
            if (inner is TableText)
                return;
            if (depth == MostLayers)
                throw new UnreadableException($"this is packed in more than {MostLayers} layers. Unpack it.");
        }

        if (Signatures.Unreadable(Opening) is { } kind)
            throw new UnreadableException($"this is {kind}.");
        if (Decoding.Of(Opening[..Math.Min(4, Opening.Length)], options.Encoding) is not { } encoding)
            return;
        IsTranscoded = true;
        Enter(Encoding.CreateTranscodingStream(Stream, encoding, Encoding.UTF8));
    }

    private void Enter(Stream inner)
    {
        layers.Push(inner);
        seekable = inner.CanSeek ? inner : null;
        Stream = new FeedStream(inner, mayWait: false, mode, cancellation);
    }

    private Stream? Inner()
    {
        if (Opening is [0x1F, 0x8B, ..])
            return new GZipStream(Stream, CompressionMode.Decompress);
        if (Zstd.Begins(Opening))
            return Zstd.Unpack(Stream, options.ZstdWindow);
        if (Signatures.IsTar(Opening))
            return TarArchive.Member(Stream, new MemberChoice(options.Member, Notes));
        if (Signatures.IsZip(Opening))
            return FromZip(Seekable());
        if (!Signatures.IsParquet(Opening))
            return null;
        StartsWithHeader = true;
        return new TableText(ParquetTable.Rows(Seekable(), Notes, cancellation), "Parquet file");
    }

    private Stream FromZip(Stream file)
    {
        var archive = new ZipPackage(file);
        layers.Push(archive);
        if (!archive.IsWorkbook)
            return archive.Member(new MemberChoice(options.Member, Notes));
        archive.CheckWorkbook(cancellation);
        return new TableText(Workbook.Rows(file, options.Sheet, Notes), "workbook");
    }

    /// <summary>Some formats keep their directory at the end.</summary>
    private Stream Seekable()
    {
        if (seekable is null)
            layers.Push(seekable = Unpacked.Copy(Stream));
        seekable.Position = 0;
        return seekable;
    }
}
