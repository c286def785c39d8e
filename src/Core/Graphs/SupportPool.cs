using Influence.Core.Memory;

namespace Influence.Core.Graphs;

/// <summary>
/// The supports of all edges but their plain links, in numbered slots. Most edges have one at most, so each has a slot under its
/// own number. Further ones have negative slots, which are chained by edge. Slot 0 stands for none.
/// </summary>
internal sealed class SupportPool
{
    private readonly SupportRows _own;
    private readonly SupportRows _further;
    private readonly SparseNumbers _firstFurther = new();
    private readonly Paged<Link> _links = new();
    private int _firstFree;

    public SupportPool()
    {
        var kinds = new Kinds();
        _own = new SupportRows(kinds);
        _further = new SupportRows(kinds);
    }

    public Support this[int slot] => RowsOf(slot)[Math.Abs(slot)];

    /// <summary>Those in use.</summary>
    public IEnumerable<int> Slots()
    {
        for (int slot = -_further.Last; slot <= _own.Last; slot++)
        {
            if (slot != 0 && RowsOf(slot).IsUsed(Math.Abs(slot)))
                yield return slot;
        }
    }

    /// <inheritdoc cref="SupportRows.TimeOf"/>
    public long TimeOf(int slot) => RowsOf(slot).TimeOf(Math.Abs(slot));

    public void SetTime(int slot, long time) => RowsOf(slot).SetTime(Math.Abs(slot), time);

    public int EdgeOf(int slot) => slot > 0 ? slot : _links[-slot].Edge;

    public int FirstOf(int edge) => _own.IsUsed(edge) ? edge : After(edge);

    public int After(int slot) => slot > 0 ? -_firstFurther[slot] : -_links[-slot].Next;

    public int Find(Digest reference) => _own.Find(reference) is var slot and not 0 ? slot : -_further.Find(reference);

    public int Add(int edge, in Support support)
    {
        if (!_own.IsUsed(edge))
        {
            _own.Fill(edge, support);
            return edge;
        }

        if (_firstFree == 0 && _further.Last == Limits.MostItems)
            throw Limits.ReachedInOnePiece("links and interactions beyond the first of each edge");
        int row = _firstFree != 0 ? _firstFree : _further.Last + 1;
        int first = _firstFurther[edge];
        _firstFree = _links.Reach(row).Next;
        _links[row] = new Link { Edge = edge, Next = first };
        if (first != 0)
            _links[first].Previous = row;
        _firstFurther[edge] = row;
        _further.Fill(row, support);
        return -row;
    }

    public void Remove(int slot)
    {
        RowsOf(slot).Free(Math.Abs(slot));
        if (slot > 0)
            return;
        ref Link leaving = ref _links[-slot];
        if (leaving.Next != 0)
            _links[leaving.Next].Previous = leaving.Previous;
        if (leaving.Previous == 0)
            _firstFurther[leaving.Edge] = leaving.Next;
        else
            _links[leaving.Previous].Next = leaving.Next;
        leaving = new Link { Next = _firstFree };
        _firstFree = -slot;
    }

    private SupportRows RowsOf(int slot) => slot > 0 ? _own : _further;

    private struct Link
    {
        public int Edge;
        public int Previous;
        public int Next;
    }
}
