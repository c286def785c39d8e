namespace Influence.Ingest.Reading;

/// <summary>How each file of a feed was understood.</summary>
internal sealed class FileNotes
{
    private readonly List<string> descriptions = [];
    private readonly List<(string File, string Text)> notes = [];

    public int Finished => descriptions.Count;

    /// <summary>It is part of the feed's origin.</summary>
    public string Format => descriptions.Count == 0 ? "empty" : string.Join(" and ", descriptions.Distinct());

    public void Add(string file, IEnumerable<string> texts) => notes.AddRange(texts.Select(text => (file, text)));

    public void Finish(string description) => descriptions.Add(description);

    /// <summary>A note that holds for only some of several files names the first of them.</summary>
    public IEnumerable<string> Texts(bool several)
    {
        foreach (var files in notes.GroupBy(note => note.Text, note => note.File))
        {
            if (several && files.Count() < descriptions.Count)
                yield return $"{files.First()}{(files.Count() > 1 ? " and others" : "")}: {files.Key}";
            else
                yield return files.Key;
        }
    }
}
