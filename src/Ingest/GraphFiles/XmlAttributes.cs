namespace Influence.Ingest.GraphFiles;

/// <summary>The attributes that an XML file declares for its nodes, or for its edges.</summary>
internal sealed class XmlAttributes
{
    private readonly Dictionary<string, string> names = new(StringComparer.Ordinal);
    private readonly Dictionary<string, string> defaults = new(StringComparer.Ordinal);

    public void Declare(string id, string name, string? byDefault)
    {
        names[id] = name;
        if (byDefault is not null && defaults.Count < FileEdge.MostAttributes / 100)
            defaults[name] = byDefault;
    }

    /// <summary>One that was not declared goes by its id.</summary>
    public string NameOf(string? id) => names.GetValueOrDefault(id ?? "", id ?? "");

    /// <summary>Gives an edge the default of each attribute that it lacks.</summary>
    public void Complete(FileEdge edge)
    {
        foreach ((string name, string value) in defaults)
        {
            if (!edge.Attributes.Exists(attribute => attribute.Name == name))
                edge.Set(name, value);
        }
    }

    /// <summary>The default among the children of the declaration in hand.</summary>
    public static string? DefaultIn(XmlWalk xml)
    {
        string? value = null;
        foreach (string child in xml.Children())
            value = child == "default" ? xml.Text() : value;
        return value;
    }
}
