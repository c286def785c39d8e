using System.Text;
using Influence.Ingest.Reading;

namespace Influence.Ingest.Edges;

/// <summary>What one column holds in a table's first rows.</summary>
internal sealed class ColumnSample(List<string[]> rows, int place)
{
    private const int LongestId = 120;

    /// <summary>Those that are not empty.</summary>
    public string[] Cells { get; } = [.. rows.Select(row => row.ElementAtOrDefault(place) ?? "").Where(cell => cell != "")];

    public int Place => place;

    public bool IsFull => Cells.Length > 0 && Cells.Length == rows.Count;

    public bool IsUnique => Cells.Distinct().Count() == Cells.Length;

    public bool AreNumbers => All(cell => NumberColumn.TryFraction(cell, out _));

    public bool AreWords => All(cell => !NumberColumn.TryFraction(cell, out _));

    public bool AreDates => All(cell => Dates.TryRead(cell, DateOrder.Any, out _, out _));

    public bool AreTimes => All(cell => TimeColumn.IsTime(cell));

    public bool AreFractions => AreNumbers && Numbers.Any(number => !double.IsInteger(number));

    public bool AreProbabilities => AreFractions && Numbers.All(number => number is >= 0 and <= 1);

    public bool AreWeights => AreNumbers && Numbers.All(number => number >= 0);

    /// <summary>As the verb in "ann follows bo".</summary>
    public bool IsOneWord => Cells.Length > 1 && AreWords && Cells.Distinct().Count() == 1;

    public bool CouldBeIds => IsFull && !AreDates && !AreFractions && Array.TrueForAll(Cells, cell => cell.Length <= LongestId);

    private IEnumerable<double> Numbers =>
        Cells.Select(cell => NumberColumn.TryFraction(Encoding.UTF8.GetBytes(cell), out double number) ? number : double.NaN);

    public bool Overlaps(ColumnSample other) => Cells.Intersect(other.Cells).Any();

    public bool IsLike(ColumnSample other) => AreNumbers == other.AreNumbers;

    private bool All(Func<byte[], bool> test) =>
        Cells.Length > 0 && Array.TrueForAll(Cells, cell => test(Encoding.UTF8.GetBytes(cell)));
}
