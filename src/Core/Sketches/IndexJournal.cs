namespace Influence.Core.Sketches;

/// <summary>What the last update did to an index, for those who keep counts of its sketches current.</summary>
internal sealed class IndexJournal
{
    /// <summary>After a larger update, counting afresh is as quick as following it.</summary>
    private const int MostChangesKept = 1 << 20;

    /// <summary>How many updates there have been.</summary>
    public long Updates { get; private set; }

    /// <summary>Every change of membership, but for a root leaving its own sketches.</summary>
    public List<MembershipChange> Changes { get; private set; } = [];

    /// <summary>The vertices whose own sketches were dropped, or started again.</summary>
    public List<int> DroppedRoots { get; } = [];

    public long Bytes => 12L * Changes.Capacity;

    public void Begin(IEnumerable<int> droppedRoots)
    {
        Updates++;
        Changes.Clear();
        DroppedRoots.Clear();
        DroppedRoots.AddRange(droppedRoots);
    }

    public void End()
    {
        if (Changes.Count <= MostChangesKept)
            return;

        // Followers see that they have missed an update.
        Updates++;
        Changes = [];
    }
}
