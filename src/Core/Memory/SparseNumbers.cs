namespace Influence.Core.Memory;

/// <summary>An array with a number for each edge, which takes little room for as long as nearly all of them are zero.</summary>
internal sealed class SparseNumbers
{
    /// <summary>An entry of a dictionary takes about as much room as this many of an array.</summary>
    private const int EntryCost = 8;

    private readonly Paged<int> _dense = new();
    private Dictionary<int, int>? _sparse = [];
    private int _highest;

    public int this[int index]
    {
        get => _sparse is null ? _dense.ValueAt(index) : _sparse.GetValueOrDefault(index);
        set
        {
            if (_sparse is null)
                _dense.Put(index, value);
            else if (value == 0)
                _sparse.Remove(index);
            else
                SetSparse(_sparse, index, value);
        }
    }

    private void SetSparse(Dictionary<int, int> sparse, int index, int value)
    {
        sparse[index] = value;
        _highest = Math.Max(_highest, index);

        // A small graph may yet grow large with few more entries.
        if (sparse.Count < Math.Max(1 << 14, _highest / EntryCost))
            return;
        foreach ((int each, int number) in sparse)
            _dense.Put(each, number);
        _sparse = null;
    }
}
