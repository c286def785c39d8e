using System.Text;

namespace Influence.Ingest.Edges;

/// <summary>Gephi's column Type, which gives an edge's direction and not its kind.</summary>
internal static class EdgeType
{
    /// <summary>Null if the cell is no direction.</summary>
    public static bool? IsUndirected(ReadOnlySpan<byte> cell)
    {
        if (Ascii.EqualsIgnoreCase(cell, "directed"u8))
            return false;
        return Ascii.EqualsIgnoreCase(cell, "undirected"u8) || Ascii.EqualsIgnoreCase(cell, "mutual"u8) ? true : null;
    }

    /// <summary>Its place, or -1.</summary>
    public static int PlaceIn(string[] names, string[]? firstRow)
    {
        int place = Array.FindIndex(names, name => HeaderNames.Letters(name) == "type");
        string cell = firstRow?.ElementAtOrDefault(place) ?? "directed";
        return cell == "" || IsUndirected(Encoding.UTF8.GetBytes(cell)) is not null ? place : -1;
    }
}
