namespace Influence.Ingest.Reading;

/// <summary>
/// A feed can be understood in several ways. The reader tries each on the file's opening, and advises those that work.
/// </summary>
/// <param name="doubt">A whole sentence.</param>
/// <param name="advice">It suggests no value, and is given unless the ways that work leave a choice. It may be empty.</param>
/// <param name="ways">Each is the options that would settle the doubt.</param>
internal sealed class DoubtException(string doubt, string advice, params IReadOnlyList<OptionMention[]> ways)
    : UnreadableException($"{doubt}{Mention.Advice} {advice}".TrimEnd())
{
    /// <summary>The message with its <see cref="Mention"/>s, and with what each way that works would give.</summary>
    /// <param name="trial">Gives the first edges under some options, or none if they do not work.</param>
    public string Tried(Func<OptionMention[], IReadOnlyList<ExampleEdge>> trial)
    {
        List<string> lines =
        [
            .. from way in ways
               let edges = trial(way)
               where edges.Count > 0
               select $"With {string.Join(' ', way.Select(option => Mention.Of(option.Name, option.Value)))}, " +
                   $"{string.Join(" and ", edges.Select(Shown).Distinct().Take(2))}.",
        ];
        if (lines.Count < 2 && advice != "")
            lines.Add(advice);
        return $"{doubt}{Mention.Advice}{string.Concat(lines.Select(line => $"\n{line}"))}";

        static string Shown(ExampleEdge edge) => $"{Quote.Of(edge.Source)} influences {Quote.Of(edge.Target)}";
    }
}
