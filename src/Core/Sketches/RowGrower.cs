using Influence.Core.Giants;

namespace Influence.Core.Sketches;

/// <summary>One thread's share of a build: it fills the empty rows that it is given.</summary>
/// <param name="adjusting">The same index at another rate, whose sketches are copied and not grown again.</param>
internal sealed class RowGrower(SketchIndex index, SketchIndex? adjusting)
{
    private readonly RootTable _roots = index.Roots;
    private readonly SketchGrower _grower = new(index.Graph, index.Kernel, index.OfPaths);
    private readonly SketchStore.Writer _writer = new(index.Store);
    private readonly IPathSearch? _search = index.HasSentinels ? IPathSearch.On(index.Graph, index.Kernel) : null;

    /// <summary>How many members it has stored beside the roots.</summary>
    public long Members { get; private set; }

    public List<(int Sketch, Witness Witness)> Guarded { get; } = [];

    public long Cost => SketchIndex.CostOf(sketches: 0, Members, Guarded.Count);

    public void Grow(int row)
    {
        SketchRange sketches = _roots.InRow(row);
        int root = _roots.RootOf(sketches.First);
        if (_search is null && index.Graph.InDegree(root) == 0)
            return;
        SketchRange kept = adjusting?.Roots.RootedAt(root) ?? default;
        int ordinal = kept.Count == 0 ? 0 : sketches.First - _roots.RootedAt(root).First;
        for (int sketch = sketches.First; sketch < sketches.End; sketch++, ordinal++)
        {
            if (ordinal < kept.Count)
                Copy(sketch, adjusting!, kept.First + ordinal);
            else
                Grow(sketch, root, _roots.KeyOf(sketch));
        }
    }

    private void Copy(int sketch, SketchIndex from, int fromSketch)
    {
        if (_search is not null && from.Guarded.Witnesses.TryGetValue(fromSketch, out Witness witness))
            Guarded.Add((sketch, witness));
        else
            Members += _writer.Copy(sketch, from.Store, fromSketch);
    }

    private void Grow(int sketch, int root, uint key)
    {
        if (_search is not null && _search.Connects(index.Guarded.Sentinels, root, key))
        {
            Guarded.Add((sketch, new Witness(key, _search.Path())));
            return;
        }

        if (_search is { RootIsAlone: true })
            return;
        _grower.Grow(root, key);
        if (_grower.Members.IsEmpty)
            return;
        _writer.Set(sketch, _grower);
        Members += _grower.Members.Length;
    }
}
