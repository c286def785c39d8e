using System.Runtime.InteropServices;
using Influence.Core;
using Influence.Core.Coins;
using Influence.Core.Graphs;
using Influence.Core.Sharding;

namespace Influence.IndexWorker.Sharding;

/// <summary>The questions that a home's graph and indexes put to the shards.</summary>
/// <param name="settle">Brings the shards up to the home's last change.</param>
internal sealed class ShardedEdges(ShardLinks links, Topology graph, Action settle) : IShardedEdges
{
    public int OverweightCount { get; set; }

    public long Waves { get; private set; }

    public LiveEdge[] LiveAt(ReadOnlySpan<Visit> visits, Heading heading)
    {
        Waves++;
        List<Visit>[] asked = [.. links.All.Select(_ => new List<Visit>())];
        List<int>[] places = [.. links.All.Select(_ => new List<int>())];
        for (int place = 0; place < visits.Length; place++)
        {
            (int first, int end) = LinksFor(visits[place].Vertex, heading.IsForward);
            for (int link = first; link < end; link++)
            {
                asked[link].Add(visits[place]);
                places[link].Add(place);
            }
        }

        LiveEdge[][] answers = links.Each(link => Ask(link, asked[links.PlaceOf(link.Number)], heading));
        return InOrderOfVisits(answers, places, visits.Length);
    }

    public FarEnd[] EdgesAt(int vertex, bool forward)
    {
        FarEnd[][] answers = links.Each(link => link.AskAsync(Request.AllEdges, Write, answer => answer.ReadArray<FarEnd>()));
        return [.. answers.SelectMany(edges => edges)];

        void Write(BinaryWriter call)
        {
            call.Write(vertex);
            call.Write(forward);
        }
    }

    public IEnumerable<string> WithoutEdges(IEnumerable<string> ids)
    {
        settle();
        return ids.Chunk(Wire.PageLength / 8).SelectMany(page =>
        {
            bool[][] answers = links.Each(link =>
                link.AskAsync(Request.Presence, call => call.WriteList(page, call.Write), answer => answer.ReadArray<bool>()));
            return page.Where((_, place) => !answers.Any(present => present[place]));
        });
    }

    private static async Task<LiveEdge[]> Ask(ShardLink link, List<Visit> visits, Heading heading)
    {
        List<LiveEdge[]> pages = [];
        for (int start = 0; start < visits.Count; start += Wire.PageLength)
        {
            LiveEdge[] page = await link.AskAsync(Request.LiveEdges, Write, answer => answer.ReadArray<LiveEdge>())
                .ConfigureAwait(false);
            pages.Add(start == 0 ? page : Array.ConvertAll(page, edge => edge with { Visit = edge.Visit + start }));

            void Write(BinaryWriter call)
            {
                call.Write(heading.IsForward);
                call.Write(heading.OfPaths);
                ReadOnlySpan<Visit> rest = CollectionsMarshal.AsSpan(visits)[start..];
                call.WriteArray(rest[..Math.Min(Wire.PageLength, rest.Length)]);
            }
        }

        return pages is [var only] ? only : [.. pages.SelectMany(page => page)];
    }

    /// <summary>A counting sort.</summary>
    /// <param name="places">For each link, the place among all visits of each that it was asked about.</param>
    private static LiveEdge[] InOrderOfVisits(LiveEdge[][] answers, List<int>[] places, int visits)
    {
        int[] next = new int[visits + 1];
        for (int link = 0; link < answers.Length; link++)
        {
            foreach (ref LiveEdge edge in answers[link].AsSpan())
            {
                edge = edge with { Visit = places[link][edge.Visit] };
                next[edge.Visit + 1]++;
            }
        }

        for (int visit = 0; visit < visits; visit++)
            next[visit + 1] += next[visit];
        var sorted = new LiveEdge[next[visits]];
        foreach (LiveEdge[] answer in answers)
        {
            foreach (LiveEdge edge in answer)
                sorted[next[edge.Visit]++] = edge;
        }

        return sorted;
    }

    /// <summary>One shard has all of a vertex's in-edges, but any may have out-edges.</summary>
    private (int First, int End) LinksFor(int vertex, bool forward)
    {
        int own = links.PlaceOf(links.Map.ShardOf(graph.Vertex(vertex).Hash));
        return forward ? (0, links.All.Count) : (own, own + 1);
    }
}
