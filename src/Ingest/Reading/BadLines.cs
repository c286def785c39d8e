namespace Influence.Ingest.Reading;

/// <summary>Keeps account of a feed's bad lines, and says what they amount to.</summary>
internal sealed class BadLines
{
    private const int MostListed = 10;

    /// <summary>The first few, with their files.</summary>
    public List<(string File, BadLine Line)> Listed { get; } = [];

    public long Count { get; private set; }

    public Remark[] Remarks => [.. Listed.Select(bad => new Remark($"{bad.Line.Cause}.", bad.File, $"line {bad.Line.Number}"))];

    public void Add(string file, long line, string cause)
    {
        if (++Count <= MostListed)
            Listed.Add((file, new BadLine(line, cause)));
    }

    /// <summary>Why the feed is refused. Passing over most of it would leave a graph that is not the user's.</summary>
    /// <param name="whole">Whether it was read to its end.</param>
    public Remark Verdict(RowGate rows, bool whole)
    {
        string count = $"{(whole ? "" : "At least ")}{Count} bad {(Count == 1 ? "line" : "lines")}";
        return new Remark(AreMost(rows)
            ? $"{count}, and {(rows.Sound == 0 ? "no sound record" : $"only {Sound(rows)}")}; nothing was written. " +
                "The feed is of another kind than it seems, or needs other options."
            : $"{count}; nothing was written.{Mention.Advice} {Mention.Of("skip-bad")} passes over bad lines.");
    }

    /// <summary>For a feed whose bad lines were skipped.</summary>
    public IEnumerable<string> Notes(RowGate rows)
    {
        if (AreMost(rows))
        {
            yield return $"Most of this feed was dropped: {Count + rows.FurtherBad:N0} bad, against {Sound(rows)}. " +
                "What is left is probably not your graph. Mend the cause that is given for the bad lines.";
        }
    }

    private static string Sound(RowGate rows) => $"{rows.Sound:N0} sound {(rows.Sound == 1 ? "record" : "records")}";

    private bool AreMost(RowGate rows) => Count + rows.FurtherBad > rows.Sound;
}
