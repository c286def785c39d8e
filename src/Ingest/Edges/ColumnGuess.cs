using System.Text;
using Influence.Ingest.Reading;

namespace Influence.Ingest.Edges;

/// <summary>
/// What the third column of a table without a header holds. The first row suggests it and every later row must bear it
/// out, since a count read as a time or a probability would give wrong answers in silence.
/// </summary>
internal sealed class ColumnGuess
{
    private readonly List<string[]> rows;
    private bool convinced;

    /// <param name="rows">The table's first, without a header.</param>
    public ColumnGuess(string[] first, List<string[]> rows, ReadMode mode)
    {
        this.rows = rows;
        if (first.Length > 3)
            throw Doubt($"there are {first.Length} columns and no header.");
        byte[] third = Encoding.UTF8.GetBytes(first[2]);
        Third = TimeColumn.IsTime(third) ? Column.Time : Column.Probability;
        if (!NumberColumn.TryFraction(third, out _) && Third != Column.Time)
            throw Ambiguous(third);
        Check(third);
        if (mode == ReadMode.Live)
            Finish();
    }

    public Column Third { get; }

    /// <summary>A cell that is no number at all casts no doubt on the guess: it makes a bad line.</summary>
    public void Check(ReadOnlySpan<byte> cell)
    {
        if (Third == Column.Time && TimeColumn.IsTime(cell))
            convinced = true;
        else if (!NumberColumn.TryFraction(cell, out double number) || double.IsNaN(number))
            return;
        else if (Third == Column.Time || number is < 0 or > 1)
            throw Ambiguous(cell);
        else
            convinced |= cell.ContainsAny(".,eE%"u8);
    }

    public void Finish()
    {
        if (!convinced)
            throw Doubt("the third column has shown only 0 or 1, which could be counts or probabilities.");
    }

    /// <summary>The cell may lie beyond the first rows, and the suggestion must suit it too.</summary>
    private DoubtException Ambiguous(ReadOnlySpan<byte> cell)
    {
        string text = Encoding.UTF8.GetString(cell);
        if (rows is [[var source, var target, _], ..] && !rows.Exists(row => row.ElementAtOrDefault(2) == text))
            rows.Add([source, target, text]);
        return Doubt($"there is no header, and {Quote.Of(cell)} in the third column could be a count, a time or something else.");
    }

    private DoubtException Doubt(string doubt) => new(
        doubt,
        ColumnSuggestion.Advice,
        ColumnSuggestion.Of([], rows) is { } columns ? [ColumnSuggestion.Way(columns)] : []);
}
