namespace Influence.Core.Selection;

/// <summary>Keeps the first few, in some order, of all that it is offered.</summary>
internal sealed class BestFew<T>(int most, Comparison<T> order)
{
    private readonly PriorityQueue<T, T> _worstFirst = new(Comparer<T>.Create((first, second) => order(second, first)));

    public bool WouldKeep(T item) => _worstFirst.Count < most || order(item, _worstFirst.Peek()) < 0;

    public void Offer(T item)
    {
        if (_worstFirst.Count < most)
            _worstFirst.Enqueue(item, item);
        else
            _worstFirst.EnqueueDequeue(item, item);
    }

    public List<T> InOrder()
    {
        List<T> kept = [.. _worstFirst.UnorderedItems.Select(entry => entry.Element)];
        kept.Sort(order);
        return kept;
    }
}
