using Influence.Ingest.Edges;
using Influence.Ingest.Reading;

namespace Influence.Ingest.Links;

/// <summary>
/// Once a file has shown itself a table of links, steps between it and its <see cref="LineReader"/>. It takes runs of plain
/// lines itself, and leaves every other line to the parser.
/// </summary>
/// <param name="stop">Ends a read of the file that waits for a pipe.</param>
/// <param name="beforeBlock">Called on the reader's thread.</param>
internal sealed class PlainReader(
    LineReader lines, RowGate rows, LinkTable links, Scanning scanning, CancellationTokenSource stop, Action? beforeBlock)
    : IDisposable
{
    private PlainLines? plain;
    private BlockQueue? blocks;
    private Block? block;
    private int position;

    /// <summary>Takes the plain lines that come next, if there are any.</summary>
    public void Advance(EdgeParser table)
    {
        if (!links.IsOpen || table.InsideRecord || !rows.HasExamples || !(blocks is not null || TryBegin(table)))
            return;
        while (lines.IsDrained && links.IsOpen && HasText())
        {
            var run = block!.Run;
            if (run.Start != position)
                plain!.Scan(block, position, links.Numbers);
            table.TakePlain(run.Numbered(block.Text, links.Numbers), run.Orders, rows, links);
            lines.CountSkipped(run.Count);
            position = run.End;
            if (position < block.Length)
                return;
        }
    }

    public void Dispose()
    {
        stop.Cancel();
        blocks?.Dispose();
    }

    private bool TryBegin(EdgeParser table)
    {
        if (!lines.CanDivert || table.PlainLines() is not { } shape)
            return false;
        plain = shape;
        var (unread, source) = lines.Divert(ReadLine);
        blocks = new BlockQueue(unread, source, scanning, next => shape.Scan(next, 0, links.Numbers));
        return true;
    }

    private bool HasText()
    {
        while (block is null || (position == block.Length && !block.IsLast))
        {
            beforeBlock?.Invoke();
            block = blocks!.Next();
            position = 0;
        }

        if (position < block.Length)
            return true;
        block.Failure?.Throw();
        return false;
    }

    /// <summary>Never more than one, so that the next may be taken as plain.</summary>
    private int ReadLine(byte[] buffer, int offset, int count)
    {
        if (!HasText())
            return 0;
        var line = block!.Text.AsSpan(position, Math.Min(count, block.Length - position));
        if (line.IndexOf((byte)'\n') is >= 0 and int end)
            line = line[..(end + 1)];
        line.CopyTo(buffer.AsSpan(offset));
        position += line.Length;
        return line.Length;
    }
}
