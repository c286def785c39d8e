using System.Runtime.InteropServices;
using Influence.Core.Coins;
using Influence.Core.Memory;

namespace Influence.Core.Graphs;

/// <summary>What the draft knows of one vertex.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal struct DraftVertex
{
    public ulong Hash;
    public long IdHandle;
    public int InDegree;
    public int OutDegree;

    /// <summary>It was added by name, and so exists without edges.</summary>
    public bool Named;

    /// <summary>It existed at the last commit.</summary>
    public bool Committed;

    /// <summary>It may have come or gone since the last commit.</summary>
    public bool Pending;

    /// <summary>A shard is to tell the home how its degrees have changed.</summary>
    public bool Untold;

    public readonly bool Exists => Named || InDegree > 0 || OutDegree > 0;
}

/// <summary>
/// Gives external ids small numbers. The numbers depend on arrival order, so no result may depend on them. Readers of the
/// committed graph share its store of ids.
/// </summary>
internal sealed class VertexTable
{
    private const int MostVertices = 1_500_000_000;

    private readonly Paged<DraftVertex> _vertices = new();
    private readonly Lock _slotsGate = new();
    private readonly Stack<int> _free = new();
    private readonly List<long> _retiredIds = [];

    // Probed linearly. The codes are the runtime's, which differ by process, so that no feed can crowd one place.
    private Slot[] _slots = new Slot[8];
    private int _count;

    /// <summary>Every number in use is below this.</summary>
    public int Limit { get; private set; }

    public IdStore Ids { get; } = new();

    public ref DraftVertex this[int vertex] => ref _vertices[vertex];

    public string Id(int vertex) => Ids.Text(_vertices[vertex].IdHandle);

    public int CompareIds(int first, int second) => Ids.Compare(_vertices[first].IdHandle, _vertices[second].IdHandle);

    public int Find(string id) => _slots[PlaceOf(id, CodeOf(id))].Vertex;

    /// <summary>For those who read the committed graph while the draft's thread adds vertices.</summary>
    public int FindFromAnyThread(string id)
    {
        lock (_slotsGate)
            return Find(id);
    }

    public int FindOrAdd(string id)
    {
        uint code = CodeOf(id);
        int place = PlaceOf(id, code);
        if (!_slots[place].IsEmpty)
            return _slots[place].Vertex;
        if (_count == MostVertices)
            throw Limits.Reached(MostVertices, "accounts");
        if (!_free.TryPop(out int vertex))
            vertex = Limit++;
        _vertices.Reach(vertex) = new DraftVertex { Hash = Hashes.OfId(id), IdHandle = Ids.Add(id) };
        lock (_slotsGate)
        {
            _slots[place] = new Slot(code, vertex + 1);
            if (++_count > _slots.Length * 0.75)
                Rehash(_slots.Length * 3L / 2);
        }

        return vertex;
    }

    /// <summary>Spares the table its growing, when many ids are about to come.</summary>
    public void Expect(int count)
    {
        lock (_slotsGate)
        {
            if (count > _slots.Length * 0.75)
                Rehash(count * 3L / 2);
        }
    }

    /// <summary>Frees a number. Its id stays readable until <see cref="FreeRetired"/>. Only a commit may.</summary>
    public void Retire(int vertex)
    {
        string id = Id(vertex);
        int hole = PlaceOf(id, CodeOf(id));
        for (int place = After(hole); !_slots[place].IsEmpty; place = After(place))
        {
            if (Distance(HomeOf(_slots[place].Code), place) < Distance(hole, place))
                continue;
            _slots[hole] = _slots[place];
            hole = place;
        }

        _slots[hole] = default;
        _count--;
        _free.Push(vertex);
        _retiredIds.Add(_vertices[vertex].IdHandle);
    }

    /// <summary>Begins a commit.</summary>
    public void FreeRetired()
    {
        foreach (long handle in _retiredIds)
            Ids.Free(handle);
        _retiredIds.Clear();
    }

    private static uint CodeOf(string id) => (uint)id.GetHashCode(StringComparison.Ordinal);

    private int HomeOf(uint code) => (int)((code * (ulong)_slots.Length) >> 32);

    private int After(int place) => place + 1 == _slots.Length ? 0 : place + 1;

    private int Distance(int from, int to) => to >= from ? to - from : to - from + _slots.Length;

    /// <summary>Where an id is, or else the empty place where it belongs.</summary>
    private int PlaceOf(string id, uint code)
    {
        for (int place = HomeOf(code); ; place = After(place))
        {
            Slot slot = _slots[place];
            if (slot.IsEmpty || (slot.Code == code && Ids.Matches(_vertices[slot.Vertex].IdHandle, id)))
                return place;
        }
    }

    private void Rehash(long length)
    {
        Slot[] old = _slots;
        _slots = HugePages.Under(new Slot[Math.Min(Array.MaxLength, length)]);
        foreach (Slot slot in old)
        {
            if (slot.IsEmpty)
                continue;
            int place = HomeOf(slot.Code);
            while (!_slots[place].IsEmpty)
                place = After(place);
            _slots[place] = slot;
        }
    }

    /// <param name="Link">A vertex's number plus one.</param>
    private readonly record struct Slot(uint Code, int Link)
    {
        public bool IsEmpty => Link == 0;

        public int Vertex => Link - 1;
    }
}
