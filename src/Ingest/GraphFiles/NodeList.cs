using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using Influence.EventLog.Changes;
using Influence.Ingest.Json;
using Influence.Ingest.Reading;

namespace Influence.Ingest.GraphFiles;

/// <summary>
/// The nodes of a file, and the accounts that they stand for. Many programs only number their nodes, and keep the ids as labels.
/// Where the keys are ids of their own, a label is a name.
/// </summary>
internal sealed class NodeList
{
    private readonly OrderedDictionary<string, FileNode> byKey = new(StringComparer.Ordinal);
    private bool labelsAreIds;
    private bool anyNumberedKey;

    /// <summary>Whether the format's keys never mean anything outside the file.</summary>
    public bool KeysAreInternal { get; set; }

    /// <summary>Whether an edge may name a node by its place in the list.</summary>
    public bool HasPlaces { get; set; }

    /// <summary>The numbers up to this are nodes, even if they are not listed.</summary>
    public long Numbered { get; set; }

    public int Count => byKey.Count;

    public void Add(FileNode node)
    {
        if (string.IsNullOrEmpty(node.Key))
            throw new UnreadableException("this node has no id.");
        if (!byKey.TryAdd(node.Key, node) && byKey[node.Key].Label != node.Label)
            throw new UnreadableException($"two nodes have the id {Quote.Of(node.Key)}.");
        anyNumberedKey |= Number(node.Key) is not null;
    }

    /// <summary>Call it once all nodes have been added.</summary>
    public void ChooseIds(ISet<string> notes)
    {
        if (byKey.Values.FirstOrDefault(node => (node.Label ?? node.Key) != node.Key) is not { } labelled)
            return;
        if (!KeysAreInternal && !byKey.Values.All(node => node.Label is not null && Number(node.Key!.TrimStart('n')) <= Count))
            return;
        HashSet<string> ids = [];
        string? shared = byKey.Values
            .Select(node => node.Label ?? node.Key!)
            .FirstOrDefault(id => !ids.Add(id) || IsUnlisted(id));
        labelsAreIds = shared is null;
        if (shared is not null)
        {
            notes.Add(
                $"Several nodes have the label {Quote.Of(shared)}, so accounts go by the nodes' numbers, and labels are names.");
        }
        else if (!KeysAreInternal)
        {
            notes.Add(
                $"The nodes are only numbered, so their labels, such as {Quote.Of(labelled.Label!)}, are the accounts' ids.");
        }
    }

    public bool TryFindAccount(string key, [NotNullWhen(true)] out string? id)
    {
        bool mayBePlace = HasPlaces && !anyNumberedKey;
        if (!byKey.TryGetValue(key, out FileNode? node) && mayBePlace && Number(key) is { } place && place < Count)
            node = byKey.GetAt((int)place).Value;
        if (node is null)
        {
            id = key;
            return key != "" && (IsUnlisted(key) || !(KeysAreInternal || labelsAreIds));
        }

        node.HasEdge = true;
        id = IdOf(node);
        return true;
    }

    /// <summary>A row for each node of which its edges do not say all.</summary>
    public IEnumerable<(long Line, TextRow Account)> Accounts()
    {
        foreach (FileNode node in byKey.Values)
        {
            string id = IdOf(node);
            var description = new AccountDescription(node.Label == id ? null : node.Label, node.Url);
            if (!node.HasEdge || !description.SaysNothing)
                yield return (node.Line, new TextRow(RowOp.AddVertex) { Id = id, Description = description });
        }
    }

    private static long? Number(string key) =>
        long.TryParse(key, NumberStyles.None, CultureInfo.InvariantCulture, out long number) ? number : null;

    private bool IsUnlisted(string key) =>
        Number(key) is { } number && number >= 1 && number <= Numbered && !byKey.ContainsKey(key);

    private string IdOf(FileNode node) => labelsAreIds ? node.Label ?? node.Key! : node.Key!;
}
