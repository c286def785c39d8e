using System.Runtime.CompilerServices;

namespace Influence.Core.Memory;

/// <summary>
/// One list of edges per vertex, in rising order of their far ends, so that an edge is found with no table beside the lists.
/// The ends are lane 0, and an edge has one more integer in each further lane. A change moves much of a list anyway, so changes
/// come in groups, and no room is kept for growth.
/// </summary>
internal sealed class SortedLists(int lanes)
{
    /// <summary>Four lanes of this length fill the largest block.</summary>
    public const int LongestList = (1 << CountBits) - 1;

    private const int CountBits = 28;

    private readonly Arena<long> _arena = new();
    private Header[] _headers = [];

    public int Lanes { get; private set; } = lanes;

    /// <summary>Every owner is below this.</summary>
    public int OwnerLimit => _headers.Length;

    public long Bytes => _arena.Bytes + Arrays.Bytes(_headers);

    /// <summary>The index of an end among sorted ones, or the complement of where it belongs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Search(ReadOnlySpan<int> ends, int end)
    {
        if (ends.IsEmpty)
            return ~0;
        int first = 0;
        for (int left = ends.Length; left > 1; left -= left >> 1)
        {
            // Arithmetic, since a branch here would be mispredicted every other time.
            int half = left >> 1;
            first += half & ((ends[first + half - 1] - end) >> 31);
        }

        if (ends[first] == end)
            return first;
        return ends[first] < end ? ~(first + 1) : ~first;
    }

    public void EnsureOwners(int count) => Arrays.Ensure(ref _headers, count);

    public int Count(int owner) => _headers[owner].Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<int> Lane(int owner, int lane = 0) => Lane(_headers[owner], lane);

    /// <summary>The first integer of a list, whose lanes lie <paramref name="stride"/> apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref int First(int owner, out int stride, out int count)
    {
        Header header = _headers[owner];
        stride = header.Capacity;
        count = header.Count;
        return ref _arena.First(header.Handle);
    }

    /// <summary>Negative if the list lacks that end.</summary>
    public int IndexOf(int owner, int end) => Search(Lane(owner), end);

    /// <summary>Adds rising ends that the list lacks. Their other lanes are zero.</summary>
    public void Insert(int owner, ReadOnlySpan<int> ends)
    {
        ref Header header = ref _headers[owner];
        int unmoved = header.Count;
        Resize(owner, unmoved + ends.Length);
        Span<int> block = _arena.Block(header.Handle, header.Capacity * Lanes);
        int left = ends.Length;
        for (; left > 0 && unmoved > 0; left--)
        {
            int place = ~Search(block[..unmoved], ends[left - 1]);
            for (int start = 0; start < block.Length; start += header.Capacity)
            {
                block[(start + place)..(start + unmoved)].CopyTo(block[(start + place + left)..]);
                block[start + place + left - 1] = 0;
            }

            block[place + left - 1] = ends[left - 1];
            unmoved = place;
        }

        ends[..left].CopyTo(block);
        for (int start = header.Capacity; start < block.Length; start += header.Capacity)
            block.Slice(start, left).Clear();
    }

    /// <summary>Removes rising ends that the list has.</summary>
    public void Remove(int owner, ReadOnlySpan<int> ends)
    {
        if (ends.IsEmpty)
            return;
        ref Header header = ref _headers[owner];
        Span<int> block = _arena.Block(header.Handle, header.Capacity * Lanes);
        int place = Search(block[..header.Count], ends[0]);
        for (int gone = 1; gone <= ends.Length; gone++)
        {
            int from = place + 1;
            place = gone < ends.Length ? from + Search(block[from..header.Count], ends[gone]) : header.Count;
            for (int start = 0; start < block.Length; start += header.Capacity)
                block[(start + from)..(start + place)].CopyTo(block[(start + from - gone)..]);
        }

        Resize(owner, header.Count - ends.Length);
    }

    /// <summary>Keeps the first edges, or adds arbitrary ones for the caller to fill.</summary>
    public void Resize(int owner, int count)
    {
        if (count > LongestList)
            throw Limits.Reached(LongestList, "edges at one account");
        ref Header header = ref _headers[owner];
        if (Arena.RoundUp(count) == header.Capacity)
            header = new Header(header.Handle, count);
        else
            Move(ref header, count, ((ReadOnlySpan<int>)[0, 1, 2, 3])[..Lanes]);
    }

    /// <summary>
    /// Gives a list a length, to which <see cref="Append"/> must then fill it. Its last entry counts meanwhile.
    /// </summary>
    public void Restart(int owner, int count)
    {
        Resize(owner, count);
        if (count > 0)
            Lane(owner)[^1] = 0;
    }

    /// <summary>Adds an end above all the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Append(int owner, int end)
    {
        Span<int> list = Lane(owner);
        int filled = list[^1]++;
        list[filled] = end;
    }

    /// <summary>Gives every list a lane of zeros, before the one that has this number now.</summary>
    public void InsertLane(int lane) => Rearrange([.. Enumerable.Range(0, lane), -1, .. Enumerable.Range(lane, Lanes - lane)]);

    public void RemoveLastLane() => Rearrange([.. Enumerable.Range(0, Lanes - 1)]);

    /// <summary>Gives back the room between the lists, if there is much. Any list may move.</summary>
    public void Tidy()
    {
        if (_arena.IsWorthCompacting)
            Compact(rearranged: 0, Lanes);
    }

    public void PrefetchStart(int owner) => Cache.Prefetch(ref _arena.First(_headers[owner].Handle));

    /// <summary>A block is at least as long as the handle that it holds while it is free.</summary>
    private static int BlockLength(Header header, int lanes) => Math.Max(2, header.Capacity * lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<int> Lane(Header header, int lane) =>
        _arena.Block(header.Handle, (lane * header.Capacity) + header.Count)[(lane * header.Capacity)..];

    /// <param name="origins">For each new lane the old one, or -1.</param>
    private void Rearrange(int[] origins)
    {
        for (int owner = 0; owner < _headers.Length; owner++)
        {
            Move(ref _headers[owner], _headers[owner].Count, origins);
            if (_arena.IsWorthCompacting)
                Compact(rearranged: owner + 1, origins.Length);
        }

        Lanes = origins.Length;
    }

    private void Move(ref Header header, int count, ReadOnlySpan<int> origins)
    {
        var moved = new Header(handle: 0, count);
        if (count > 0)
            moved = new Header(_arena.Allocate(BlockLength(moved, origins.Length)), count);
        int kept = Math.Min(count, header.Count);
        for (int lane = 0; lane < origins.Length && kept > 0; lane++)
        {
            if (origins[lane] < 0)
                Lane(moved, lane).Clear();
            else
                Lane(header, origins[lane])[..kept].CopyTo(Lane(moved, lane));
        }

        if (header.Count > 0)
            _arena.Free(header.Handle, BlockLength(header, Lanes));
        header = moved;
    }

    /// <param name="rearranged">The owners below this have <paramref name="newLanes"/> already.</param>
    private void Compact(int rearranged, int newLanes)
    {
        int[] owners = new int[_headers.Count(header => header.Count > 0)];
        long[] handles = new long[owners.Length];
        for (int owner = 0, place = 0; place < owners.Length; owner++)
        {
            if (_headers[owner].Count == 0)
                continue;
            owners[place] = owner;
            handles[place++] = _headers[owner].Handle;
        }

        Array.Sort(handles, owners);
        _arena.Compact(handles, place => BlockLength(_headers[owners[place]], owners[place] < rearranged ? newLanes : Lanes));
        for (int place = 0; place < owners.Length; place++)
            _headers[owners[place]] = new Header(handles[place], Count(owners[place]));
    }

    /// <summary>
    /// Each shard has these for nearly every account. The handle's 36 bits reach 256 GB, beyond any graph's edges.
    /// </summary>
    private readonly struct Header(long handle, int count)
    {
        private readonly ulong _bits = ((ulong)handle << CountBits) | (uint)count;

        public long Handle => (long)(_bits >> CountBits);

        public int Count => (int)(_bits & LongestList);

        /// <summary>How far apart its lanes lie.</summary>
        public int Capacity => Arena.RoundUp(Count);
    }
}
