namespace Influence.Ingest.GraphFiles;

/// <summary>A node as its file has it.</summary>
internal sealed class FileNode(long line)
{
    private string? label;
    private string? name;

    public long Line => line;

    /// <summary>What edges call it.</summary>
    public string? Key { get; set; }

    /// <summary>igraph keeps an account's id as its name, and other programs as its label.</summary>
    public string? Label => label is null || label == Key ? name ?? label : label;

    public string? Url { get; private set; }

    public bool HasEdge { get; set; }

    /// <summary>Other attributes say nothing about influence.</summary>
    public void Set(string attribute, string? value)
    {
        if (string.IsNullOrWhiteSpace(value))
            return;
        switch (attribute.ToLowerInvariant())
        {
            case "label": label ??= value.Trim(); break;
            case "name": name ??= value.Trim(); break;
            case "url": Url ??= value.Trim(); break;
        }
    }
}
