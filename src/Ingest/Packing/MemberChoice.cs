using Influence.Ingest.Reading;

namespace Influence.Ingest.Packing;

/// <summary>Picks the file to read from an archive, which is seen one name at a time.</summary>
/// <param name="named">A whole path, or a file's name.</param>
internal sealed class MemberChoice(string? named, List<string> notes)
{
    private const int MostListed = 10;

    /// <summary>All that a Mastodon archive has of its account's acts.</summary>
    private const string Outbox = "outbox.json";

    private static readonly string[] Companions = [".", "readme", "license", "licence", "meta.", "thumbs.db"];

    private readonly List<string> listed = [];
    private string? chosen;
    private int candidates;
    private bool isSettled;

    /// <summary>Returns whether this file is now the one, in place of any earlier.</summary>
    public bool Prefers(string path)
    {
        string name = path[(path.LastIndexOfAny(['/', '\\']) + 1)..];
        bool isWanted = named is null ? name == Outbox : named == path || named == name;
        bool isCompanion = name == "" || Companions.Any(start => name.StartsWith(start, StringComparison.OrdinalIgnoreCase));
        if (isCompanion && !isWanted)
            return false;
        if (++candidates <= MostListed)
            listed.Add(Quote.Of(path));
        if (isWanted && isSettled)
            throw new UnreadableException($"the archive has several files called {Quote.Of(name)}.{Advice("its whole path")}");
        if (!isWanted && (named is not null || chosen is not null))
            return false;
        isSettled = isWanted;
        chosen = path;
        return true;
    }

    /// <summary>Call it once all names have been seen.</summary>
    /// <exception cref="UnreadableException">No one file is meant.</exception>
    public void Confirm()
    {
        if (candidates == 0)
            throw new UnreadableException("the archive holds no file that could be a feed.");
        string files = string.Join(", ", listed) + (candidates > MostListed ? " and more" : "");
        if (chosen is null)
            throw new UnreadableException($"the archive has no file {Quote.Of(named!)}. It has {files}.");
        if (candidates > 1 && !isSettled)
            throw new UnreadableException($"the archive holds {candidates:N0} files: {files}.{Advice("one")}");
        if (candidates > 1 && named is null)
            notes.Add($"Of the archive's files, {Quote.Of(chosen)} is read.");
    }

    private static string Advice(string what) => $"{Mention.Advice} Name {what} with {Mention.Of("member", "NAME")}.";
}
