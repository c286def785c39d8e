using System.IO.Hashing;

namespace Influence.Ingest.Reading;

/// <summary>Splits a stream at line feeds, or at carriage returns if it has only those, in a buffer of fixed size.</summary>
/// <param name="hash">Receives every byte.</param>
/// <param name="beforeRead">Called when every whole line so far has been returned, before a read that may block.</param>
internal sealed class LineReader(Stream stream, XxHash3? hash, Action? beforeRead)
{
    public const int MaxLineBytes = 1 << 20;

    public const string TooLongCause = "the line is longer than the limit of 1 MB";

    private readonly byte[] buffer = new byte[MaxLineBytes + 1];
    private Func<byte[], int, int, int>? diverted;
    private int start;
    private int end;
    private bool ended;
    private bool returnsOnly;

    public long Number { get; private set; }

    /// <summary>The line just returned is only the start of one that is over the limit. Its rest will be passed over.</summary>
    public bool TooLong { get; private set; }

    /// <summary>Whether it stands between two lines, and holds nothing of the next.</summary>
    public bool IsDrained => start == end && !TooLong;

    /// <summary>Whether the stream's own bytes are those of the lines, and nobody needs to see them go by.</summary>
    public bool CanDivert => !returnsOnly && hash is null && !TooLong;

    /// <summary>A glance at a line's first byte, which clears nearly every line of <see cref="IsMoreThanARow"/>.</summary>
    public static bool MayBeMoreThanARow(byte first) => first is < (byte)'0' or (byte)'`' or 0xEF;

    /// <summary>Whether the text's first line is blank, a comment, or starts with a byte-order mark.</summary>
    public static bool IsMoreThanARow(ReadOnlySpan<byte> text) =>
        text.StartsWith("\uFEFF"u8) || IsBlankOrComment(text[..text.IndexOf((byte)'\n')]);

    /// <summary>The fence around text that was copied from Markdown counts as a comment.</summary>
    public static bool IsBlankOrComment(ReadOnlySpan<byte> line)
    {
        foreach (byte b in line)
        {
            if (b is not ((byte)' ' or (byte)'\t' or (byte)'\r'))
            {
                return b is (byte)'#' or (byte)'%' || (b == '/' && line.StartsWith("// "u8))
                    || (b == '`' && line.StartsWith("```"u8) && !line.ContainsAny(",; \t"u8));
            }
        }

        return true;
    }

    /// <summary>The text's first line that is neither blank nor a comment, or nothing.</summary>
    public static ReadOnlySpan<byte> FirstRow(ReadOnlySpan<byte> text)
    {
        foreach (var range in text.SplitAny("\r\n"u8))
        {
            if (!IsBlankOrComment(text[range]))
                return text[range].TrimStart(" \t"u8);
        }

        return [];
    }

    /// <summary>Gives up the rest of the text, and from now on reads what it is given of that.</summary>
    public (byte[] Unread, Stream Source) Divert(Func<byte[], int, int, int> read)
    {
        var rest = (buffer[start..end], ended ? Stream.Null : stream);
        diverted = read;
        start = end;
        ended = false;
        return rest;
    }

    /// <summary>Keeps its numbers right after lines that it was not given.</summary>
    public void CountSkipped(int lines) => Number += lines;

    /// <summary>The whole lines among the next bytes, which stay unread. The line just returned is no longer valid.</summary>
    public ReadOnlySpan<byte> Peek(int bytes)
    {
        while (end - start <= bytes && Fill())
        {
        }

        var ahead = buffer.AsSpan(start, end - start);
        return ahead.Length <= bytes ? ahead : ahead[..(ahead[..bytes].LastIndexOf((byte)'\n') + 1)];
    }

    /// <summary>The line is valid until the next call.</summary>
    public bool TryRead(out ReadOnlySpan<byte> line)
    {
        while (true)
        {
            line = buffer.AsSpan(start, end - start);
            int feed = line.IndexOf((byte)'\n');
            if (TooLong)
            {
                start = feed < 0 ? end : start + feed + 1;
                TooLong = feed < 0 && Fill();
                continue;
            }

            if (feed >= 0)
                line = line[..feed];
            else if ((line.Length < buffer.Length && Fill()) || (Number == 0 && TakeReturnsAsLineEnds()))
                continue;
            else if (line.Length == buffer.Length)
                TooLong = true;
            else if (start == end)
                return false;
            else
                line = buffer.AsSpan(start, end - start);

            start += feed < 0 ? line.Length : feed + 1;
            Number++;

            // Files that were joined end to end have a byte-order mark each.
            if (line.StartsWith("\uFEFF"u8))
                line = line[3..];
            return true;
        }
    }

    /// <summary>More of a line that is <see cref="TooLong"/>. After its last piece it no longer counts as that.</summary>
    public ReadOnlySpan<byte> NextPiece()
    {
        TooLong = Fill();
        var piece = buffer.AsSpan(start, end - start);
        start = end;
        if (piece.IndexOf((byte)'\n') is not (>= 0 and int feed))
            return piece;
        start -= piece.Length - feed - 1;
        TooLong = false;
        return piece[..feed];
    }

    private bool TakeReturnsAsLineEnds()
    {
        returnsOnly = buffer.AsSpan(0, end).Contains((byte)'\r');
        buffer.AsSpan(0, end).Replace((byte)'\r', (byte)'\n');
        return returnsOnly;
    }

    private bool Fill()
    {
        if (ended)
            return false;
        if (diverted is null)
            beforeRead?.Invoke();
        buffer.AsSpan(start, end - start).CopyTo(buffer);
        end -= start;
        start = 0;
        int room = buffer.Length - end;
        int read = diverted is null ? stream.Read(buffer, end, room) : diverted(buffer, end, room);
        hash?.Append(buffer.AsSpan(end, read));
        if (returnsOnly)
            buffer.AsSpan(end, read).Replace((byte)'\r', (byte)'\n');
        end += read;
        ended = read == 0;
        return !ended;
    }
}
