using System.Buffers;
using System.Globalization;
using System.Text;
using Influence.Ingest.Reading;

namespace Influence.Ingest.Packing;

/// <summary>Rows of typed cells as CSV, a line for each, so that they are read as any other table is.</summary>
/// <param name="kind">What messages call the file that they come from.</param>
internal sealed class TableText(IEnumerable<object?[]> rows, string kind) : ForwardStream
{
    /// <summary>
    /// A spreadsheet keeps 15 digits. A larger number keeps its exponent, by which it is known for a rounded id.
    /// </summary>
    private const double LargestExact = 1e15;

    private static readonly SearchValues<char> Harmless =
        SearchValues.Create("0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_.:@+-");

    private readonly IEnumerator<object?[]> remaining = rows.GetEnumerator();
    private ReadOnlyMemory<byte> unread;

    public override int Read(byte[] buffer, int offset, int count)
    {
        int filled = 0;
        while (filled < count && (!unread.IsEmpty || TryTakeRow()))
        {
            int length = Math.Min(count - filled, unread.Length);
            unread[..length].CopyTo(buffer.AsMemory(offset + filled));
            unread = unread[length..];
            filled += length;
        }

        return filled;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            remaining.Dispose();
        base.Dispose(disposing);
    }

    private static string Cell(object? value)
    {
        string text = value switch
        {
            null or double.NaN or float.NaN => "",
            double number when double.IsInteger(number) && Math.Abs(number) < LargestExact => Invariant((long)number),
            decimal number => number.ToString("0.############################", CultureInfo.InvariantCulture),
            DateTime time => time.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFF'Z'", CultureInfo.InvariantCulture),
            DateOnly day => day.ToString("O", CultureInfo.InvariantCulture),
            _ => Invariant(value),
        };
        return text.AsSpan().ContainsAnyExcept(Harmless) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    private static string Invariant(object value) => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";

    private bool TryTakeRow()
    {
        if (!Unpacked.Guarded(kind, remaining.MoveNext))
            return false;
        object?[] row = remaining.Current;
        bool isEmpty = Array.TrueForAll(row, cell => cell is null);
        unread = Encoding.UTF8.GetBytes(isEmpty ? "\n" : $"{string.Join(',', row.Select(Cell))}\n");
        return true;
    }
}
