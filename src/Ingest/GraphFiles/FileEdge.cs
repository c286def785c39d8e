namespace Influence.Ingest.GraphFiles;

/// <summary>An edge as its file has it, between the keys of two nodes.</summary>
internal sealed class FileEdge(long line)
{
    public const int MostAttributes = 10_000;

    public long Line => line;

    public string? Source { get; set; }

    public string? Target { get; set; }

    /// <summary>Null leaves it to the file.</summary>
    public bool? IsDirected { get; set; }

    /// <summary>Why it is bad, if that is known already.</summary>
    public string? Fault { get; set; }

    public List<(string Name, string Value)> Attributes { get; } = [];

    public void Set(string name, string? value)
    {
        if (Attributes.Count == MostAttributes)
            Fault = $"the edge has more than the limit of {MostAttributes:N0} attributes and times";
        else if (value is not null)
            Attributes.Add((name, value.Trim()));
    }
}
