using System.Runtime.CompilerServices;

namespace Influence.Ingest.Links;

/// <summary>Consecutive plain lines of a block, as a link each.</summary>
internal sealed class PlainRun
{
    // Each line's source, and then its target.
    private IdInText[] ids = new IdInText[1 << 11];
    private (int Source, int Target)[] links = [];

    public int Count { get; private set; }

    /// <summary>Where its first line starts in the block.</summary>
    public int Start { get; private set; }

    /// <summary>Where the line after its last starts.</summary>
    public int End { get; set; }

    /// <summary>Those that every link has, of the ones that were still in question.</summary>
    public Edges.Orders Orders { get; set; }

    public void Begin(int start)
    {
        (Start, End) = (start, start);
        Count = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(IdInText source, IdInText target)
    {
        if (2 * Count == ids.Length)
            Array.Resize(ref ids, 4 * ids.Length);
        ids[2 * Count] = source;
        ids[2 * Count + 1] = target;
        Count++;
    }

    /// <summary>Looks up the ids that have a number already. Any thread may.</summary>
    public void Find(byte[] text, IdNumbers numbers) => numbers.FindAll(text, ids.AsSpan(0, 2 * Count));

    /// <summary>Numbers the other ids. Runs are numbered in the order of the text, so threads change no number.</summary>
    public ReadOnlySpan<(int Source, int Target)> Numbered(byte[] text, IdNumbers numbers)
    {
        if (links.Length < Count)
            links = new (int, int)[ids.Length / 2];
        for (int line = 0; line < Count; line++)
            links[line] = (Number(ids[2 * line]), Number(ids[2 * line + 1]));
        return links.AsSpan(0, Count);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        int Number(IdInText id) => id.Number == IdNumbers.Absent ? numbers.Number(text.AsSpan(id.Start), id.Length) : id.Number;
    }
}
