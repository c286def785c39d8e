using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Influence.Core.Coins;

/// <summary>
/// The edges at one vertex as the coin kernel reads them: their far ends and keys in padded lanes, and either a third lane of
/// thresholds or one threshold for all. Indexes are not checked.
/// </summary>
internal readonly ref struct EdgeRun
{
    private readonly ref int _ends;
    private readonly ref uint _keys;
    private readonly ref uint _thresholds;
    private readonly uint _shared;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public EdgeRun(ref int ends, ref uint keys, ref uint thresholds, uint shared, int count)
    {
        _ends = ref ends;
        _keys = ref keys;
        _thresholds = ref thresholds;
        _shared = shared;
        Count = count;
    }

    public int Count { get; }

    /// <summary>Whether they share one threshold, and have no lane of them.</summary>
    public bool IsEven => Unsafe.IsNullRef(ref _thresholds);

    public ReadOnlySpan<int> Ends => MemoryMarshal.CreateReadOnlySpan(ref _ends, Count);

    public ref uint Key(int index) => ref Unsafe.Add(ref _keys, index);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint Threshold(int index) => IsEven ? _shared : OwnThreshold(index);

    /// <summary>Only for a run that is not even.</summary>
    public ref uint OwnThreshold(int index) => ref Unsafe.Add(ref _thresholds, index);

    public ref readonly int End(int index) => ref Unsafe.Add(ref _ends, index);

    public FarEnd[] ToArray()
    {
        var edges = new FarEnd[Count];
        for (int i = 0; i < Count; i++)
            edges[i] = new FarEnd(End(i), Threshold(i));
        return edges;
    }

    /// <summary>How many edges from an index on go by before one has a threshold above a bound, or -1 if none has.</summary>
    public int CountUpTo(uint bound, int from)
    {
        if (IsEven)
            return from < Count && _shared > bound ? 0 : -1;
        return MemoryMarshal.CreateReadOnlySpan(ref OwnThreshold(from), Count - from).IndexOfAnyExceptInRange(0u, bound);
    }
}

/// <summary>An edge as it is seen from one of its ends.</summary>
internal readonly record struct FarEnd(int End, uint Threshold);
