using System.Runtime.CompilerServices;
using Influence.Core.Coins;
using Influence.Core.Graphs;
using Influence.Core.Memory;
using Influence.Core.Sharding;

namespace Influence.Core.Sketches;

/// <summary>A run of sketch numbers.</summary>
internal readonly record struct SketchRange(int First, int Count)
{
    public int End => First + Count;
}

/// <summary>
/// Numbers the sketches. Each vertex that roots any has a row of <see cref="Stride"/> numbers, so a sketch's root and key
/// follow from its number and need no storage of their own. A vertex roots sketches in proportion to its value, so one that is
/// worth more than most has several rows running.
/// </summary>
internal sealed class RootTable(Topology graph, ulong family, SamplingRate rate)
{
    private readonly Stack<int> _freeRows = new();
    private Row[] _rows = [];
    private SketchRange[] _rootedAt = [];

    public SamplingRate Rate { get; } = rate;

    public int Stride { get; } = rate.Ceiling;

    public int RowLimit { get; private set; }

    /// <summary>Every sketch number is below this.</summary>
    public int SketchLimit => RowLimit * Stride;

    public long SketchCount { get; private set; }

    public long Bytes => Arrays.Bytes(_rows) + Arrays.Bytes(_rootedAt);

    /// <summary>Runs of rows are never used again as runs, so values that keep changing leave many rows empty.</summary>
    public bool IsWasteful => !graph.Values.AllOne && _freeRows.Count > RowLimit / 2;

    public int RowOf(int sketch) => (int)((uint)sketch / (uint)Stride);

    public int RootOf(int sketch) => _rows[RowOf(sketch)].Vertex;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint KeyOf(int sketch)
    {
        (uint row, uint ordinal) = Math.DivRem((uint)sketch, (uint)Stride);
        return Hashes.WorldKey(_rows[row].Hash, (int)ordinal);
    }

    /// <summary>What gives the keys of all one vertex's sketches, by their ordinals, without a division each.</summary>
    public ulong HashOf(SketchRange rooted) => rooted.Count == 0 ? 0 : _rows[RowOf(rooted.First)].Hash;

    public Visit VisitOf(int sketch) => new(RootOf(sketch), KeyOf(sketch));

    /// <summary>The sketches that a vertex roots, or would.</summary>
    public IEnumerable<Visit> VisitsOf(int vertex) =>
        Enumerable.Range(0, CountAt(vertex, Rate)).Select(ordinal => new Visit(vertex, Hashes.WorldKey(HashOf(vertex), ordinal)));

    public SketchRange InRow(int row) => new(row * Stride, _rows[row].Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SketchRange RootedAt(int vertex) => vertex < _rootedAt.Length ? _rootedAt[vertex] : default;

    /// <summary>Fills an empty table.</summary>
    public void AddAll()
    {
        _rows = new Row[(int)(graph.VertexCount * Math.Min(1, Rate.Value))];
        for (int vertex = 0; vertex < graph.VertexLimit; vertex++)
        {
            if (graph.Vertex(vertex).Committed)
                Add(vertex);
        }
    }

    /// <summary>How many sketches a vertex roots at a rate.</summary>
    public int CountAt(int vertex, SamplingRate at)
    {
        if (!graph.Values.AllOne)
            at = at.Times(graph.Values.Relative(vertex), VertexValues.RelativeBits);
        return at.RootedAt(HashOf(vertex));
    }

    public SketchRange Add(int vertex)
    {
        int count = CountAt(vertex, Rate);
        if (count == 0)
            return default;
        ulong hash = HashOf(vertex);
        int rows = RowsFor(count);
        if (rows > 1 || !_freeRows.TryPop(out int first))
            (first, RowLimit) = (RowLimit, RowLimit + rows);
        Arrays.Ensure(ref _rows, RowLimit);
        Arrays.Ensure(ref _rootedAt, graph.VertexLimit);
        for (int row = 0; row < rows; row++)
            _rows[first + row] = new Row(Hashes.Skip(hash, row * Stride), vertex, Math.Min(Stride, count - (row * Stride)));
        SketchCount += count;
        return _rootedAt[vertex] = new SketchRange(first * Stride, count);
    }

    public void Remove(int vertex)
    {
        SketchRange rooted = RootedAt(vertex);
        if (rooted.Count == 0)
            return;
        for (int row = RowOf(rooted.First), end = row + RowsFor(rooted.Count); row < end; row++)
        {
            _rows[row] = default;
            _freeRows.Push(row);
        }

        _rootedAt[vertex] = default;
        SketchCount -= rooted.Count;
    }

    private ulong HashOf(int vertex) => Hashes.Mix(graph.Vertex(vertex).Hash ^ family);

    private int RowsFor(int sketches) => ((sketches - 1) / Stride) + 1;

    private readonly record struct Row(ulong Hash, int Vertex, int Count);
}
