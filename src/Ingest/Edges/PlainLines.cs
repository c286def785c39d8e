using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Influence.Ingest.Links;
using Influence.Ingest.Reading;

namespace Influence.Ingest.Edges;

/// <summary>
/// Finds the lines of a table of links that leave <see cref="EdgeParser"/> nothing to decide: the right number of cells,
/// one separator between them, and no quote, blank or control character in any. It never judges a line bad; it stops there.
/// Any number of threads may scan at once.
/// </summary>
/// <param name="headerAt">The cell that shows a repeated header, by being one of <paramref name="headerIds"/>.</param>
internal sealed class PlainLines(
    Separator separator, int width, int sourceAt, int targetAt, int headerAt, byte[][] headerIds, Oddities oddities)
{
    private const int NotPlain = -1;

    /// <summary>Makes the block's run that of the lines from a place on.</summary>
    public void Scan(Block block, int from, IdNumbers numbers)
    {
        var run = block.Run;
        run.Begin(from);
        run.Orders = oddities.Orders;
        ReadOnlySpan<byte> text = block.Text;
        int at = from;
        while (at < block.SoundLength)
        {
            int next = Split(text, at, out var source, out var target);
            if (next == NotPlain)
                break;
            var sourceId = text.Slice(source.Start, source.Length);
            var targetId = text.Slice(target.Start, target.Length);
            if (!IsId(sourceId) || !IsId(targetId) || oddities.WouldNote(sourceId) || oddities.WouldNote(targetId))
                break;
            run.Orders = Oddities.Narrow(run.Orders, sourceId, targetId);
            run.Add(source, target);
            at = next;
        }

        run.End = at;
        if (run.Count > 0)
            run.Find(block.Text, numbers);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsId(ReadOnlySpan<byte> cell) => cell.Length is > 0 and <= RowGate.MaxTextBytes;

    /// <summary>Returns where the next line starts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Split(ReadOnlySpan<byte> text, int at, out IdInText source, out IdInText target)
    {
        source = default;
        target = default;
        if (LineReader.MayBeMoreThanARow(text[at]) && LineReader.IsMoreThanARow(text[at..]))
            return NotPlain;
        for (int column = 0; ; column++)
        {
            int end = EndOfCell(text, at);
            if (column == sourceAt)
                source = new IdInText(at, end - at);
            else if (column == targetAt)
                target = new IdInText(at, end - at);
            else if (end == at && separator == Separator.Space)
                return NotPlain;
            if (column == headerAt && IsHeading(text[at..end]))
                return NotPlain;
            if (column == width - 1)
                return AfterLineEnd(text, end);
            if (!Separates(text[end], text[at..end]))
                return NotPlain;
            at = end + 1;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int AfterLineEnd(ReadOnlySpan<byte> text, int end)
    {
        if (text[end] == '\r')
            end++;
        return text[end] == '\n' ? end + 1 : NotPlain;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Separates(byte after, ReadOnlySpan<byte> cell) => separator == Separator.Space
        ? after is (byte)' ' or (byte)'\t' && !Cells.MayBeDate(cell)
        : after == (byte)separator;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsHeading(ReadOnlySpan<byte> cell)
    {
        foreach (byte[] name in headerIds)
        {
            if (cell.Length == name.Length && cell.SequenceEqual(name))
                return true;
        }

        return false;
    }

    /// <summary>The line's feed ends the search, and the block's padding keeps the last vector inside it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int EndOfCell(ReadOnlySpan<byte> text, int at)
    {
        for (; ; at += Vector128<byte>.Count)
        {
            var bytes = Vector128.LoadUnsafe(in text.Slice(at, Vector128<byte>.Count)[0]);
            var ends = Vector128.LessThanOrEqual(bytes, Vector128.Create((byte)' '))
                | Vector128.Equals(bytes, Vector128.Create((byte)'"'))
                | Vector128.Equals(bytes, Vector128.Create((byte)separator));
            uint found = ends.ExtractMostSignificantBits();
            if (found != 0)
                return at + BitOperations.TrailingZeroCount(found);
        }
    }
}
