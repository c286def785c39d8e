using System.Runtime.InteropServices;
using Influence.Core.Memory;

namespace Influence.Core.Graphs;

/// <summary>What the draft knows of an edge that has a number.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal struct Edge
{
    public int Source;
    public int Target;
    private Facts _facts;

    [Flags]
    private enum Facts : byte
    {
        Exists = 1,
        Pending = 2,
        Open = 4,
        PlainLink = 8,
        Supports = 16,
    }

    /// <summary>False from its removal until the next commit, which releases it.</summary>
    public bool Exists { readonly get => Has(Facts.Exists); set => Set(Facts.Exists, value); }

    /// <summary>Its threshold must be worked out again at the next commit.</summary>
    public bool Pending { readonly get => Has(Facts.Pending); set => Set(Facts.Pending, value); }

    /// <summary>It is in the hash table of <see cref="PendingEdges"/>.</summary>
    public bool IsOpen { readonly get => Has(Facts.Open); set => Set(Facts.Open, value); }

    /// <summary>Whether a link with no reference, kind or weight supports it.</summary>
    public bool HasPlainLink { readonly get => Has(Facts.PlainLink); set => Set(Facts.PlainLink, value); }

    /// <summary>Whether anything else does.</summary>
    public bool HasOtherSupports { readonly get => Has(Facts.Supports); set => Set(Facts.Supports, value); }

    private readonly bool Has(Facts fact) => (_facts & fact) != 0;

    private void Set(Facts fact, bool holds) => _facts = holds ? _facts | fact : _facts & ~fact;
}

/// <summary>
/// Numbers the edges of which there is something to say. A <em>plain</em> edge, which has one plain link and no probability of
/// its own, is nothing but its places in two lists, and has a number only while it is being changed.
/// </summary>
internal sealed class EdgeTable
{
    /// <summary>Stands in place of the number of a plain edge.</summary>
    public const int Plain = 0;

    /// <summary>Stands in place of the number of an edge that is not there.</summary>
    public const int Absent = -1;

    // A free entry holds the next free number as its source.
    private readonly Paged<Edge> _edges = new();

    // With their bits inverted, so that an untouched entry means "none".
    private readonly Paged<long> _probabilities = new();
    private int _firstFree;

    /// <summary>No number in use is above this.</summary>
    public int Last { get; private set; }

    /// <summary>Whether any edge has ever had a probability of its own.</summary>
    public bool AnyOwnProbability => _probabilities.Length > 0;

    public ref Edge this[int edge] => ref _edges[edge];

    public double? OwnProbability(int edge) =>
        _probabilities.ValueAt(edge) is var bits and not 0 ? BitConverter.Int64BitsToDouble(~bits) : null;

    public void SetOwnProbability(int edge, double? probability) =>
        _probabilities.Put(edge, probability is { } own ? ~BitConverter.DoubleToInt64Bits(own) : 0);

    public bool IsPlain(int edge) =>
        _edges[edge] is { Exists: true, HasOtherSupports: false } && _probabilities.ValueAt(edge) == 0;

    public int Add(int source, int target)
    {
        if (_firstFree == 0 && Last == Limits.MostItems)
            throw Limits.ReachedInOnePiece("edges");
        int number = _firstFree != 0 ? _firstFree : ++Last;
        ref Edge edge = ref _edges.Reach(number);
        _firstFree = edge.Source;
        edge = new Edge { Source = source, Target = target };
        return number;
    }

    /// <summary>Frees the number of an edge that is plain or has gone.</summary>
    public void Release(int edge)
    {
        _edges[edge] = new Edge { Source = _firstFree };
        _firstFree = edge;
    }
}
