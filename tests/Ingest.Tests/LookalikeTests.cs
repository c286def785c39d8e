namespace Influence.Ingest.Tests;

/// <summary>Texts that have two words on a line, and are no plain list of edges.</summary>
public sealed class LookalikeTests : FeedTest
{
    [Theory]
    [InlineData("strict digraph \"g\" / { / a -> b / }", "DOT")]
    [InlineData("/* by igraph */ / graph { / a -- b / }", "DOT")]
    [InlineData("DL n=2 / data: / 0 1", "UCINET")]
    [InlineData("c note / p edge 2 1 / e 1 2", "DIMACS")]
    [InlineData("<!DOCTYPE html> / <a b", "web page")]
    [InlineData("<?xml version=\"1.0\"?> / <rows a=\"1\"/>", "neither GraphML nor GEXF")]
    [InlineData("-- dump / CREATE TABLE f (a int);", "SQL dump")]
    [InlineData("ARROW1\0\0", "Feather")]
    [InlineData("(1, 2) / (2, 3)", "brackets")]
    [InlineData("[('a', 'b'), ('b', 'c')]", "brackets")]
    [InlineData("a,\"['b', 'c']\" / b,\"['c']\"", "brackets")]
    [InlineData("id,country / ann,DE / bo,FR", "table of accounts")]
    [InlineData("id,age / 1,30 / 2,41 / 3,30", "table of accounts")]
    [InlineData("\"a\" \"b\" / \"a\" 0 1 / \"b\" 1 0", "adjacency matrix")]
    [InlineData("0,0.5,0,0 / 0.2,0,0,1 / 0,0,0,3 / 1,0,0,0", "adjacency matrix")]
    [InlineData("1: 2 3 / 2: 3 / 3: 1 2 4 / 4:", "adjacency list")]
    [InlineData("user_id,tweet,created_at,source / 7,hi,2026-01-05,Twitter for iPhone", "table of posts")]
    public void It_is_named(string text, string kind) => Assert.Contains(kind, Refusal(text, new() { SkipBad = true }));

    [Theory]
    [InlineData("graph x / x y", "graph>x / x>y")]
    [InlineData("version 2 / 2 size", "version>2 / 2>size")]
    [InlineData("1 2 / 2 3 / # / 3 1", "1>2 / 2>3 / 3>1")]
    [InlineData("3 2 / 2 1 / 1 3", "3>2 / 2>1 / 1>3")]
    [InlineData("0 1 0.5 / 1 2 0.5 / 2 0 0.5", "0>1 0.5 / 1>2 0.5 / 2>0 0.5")]
    [InlineData("[deleted],a (b) / PAR1,c", "[deleted]>a (b) / PAR1>c")]
    [InlineData("PAR1 b / <a> <b>", "PAR1>b / <a>><b>")]
    [InlineData("0 1 / 1 2 / 2 3", "0>1 / 1>2 / 2>3")]
    [InlineData("source,target,text,reply / a,b,hi,no", "a>b")]
    public void A_list_of_edges_that_resembles_one_is_still_read(string text, string expected) =>
        Assert.Equal(expected, Show(Read(text)));

    [Theory]
    [InlineData("3 3 3 / 1 2 / 2 3 / 3 1")]
    [InlineData("3 / 1 2 / 2 3 / 3 1")]
    [InlineData("# note / 3 3 / 1\t2 / 2\t3 / 3\t1")]
    [InlineData("+---+---+ / | from | to | / +---+---+ / | 1 | 2 | / | 2 | 3 | / | 3 | 1 | / +---+---+ / " +
        "3 rows in set (0.00 sec)")]
    [InlineData("\"V1\" \"V2\" / \"1\" 1 2 / \"2\" 2 3 / \"3\" 3 1")]
    [InlineData(",0,1 / 0,1,2 / 1,2,3 / 2,3,1")]
    [InlineData("b:END_ID(P),a:START_ID(P),x:int / 2,1,5 / 3,2,5 / 1,3,5")]
    [InlineData("to_account_no,from_account_no / 2,1 / 3,2 / 1,3")]
    public void What_stands_around_the_edges_is_no_edge(string text) => Assert.Equal("1>2 / 2>3 / 3>1", Show(Read(text)));

    [Theory]
    [InlineData(20_000, 20_000)]
    [InlineData(19_999, 20_001)]
    public void In_a_long_file_only_the_end_shows_whether_the_first_line_gives_the_counts(int claimed, int edges)
    {
        var rows = Enumerable.Range(0, 20_000).Select(row => $"{row % 499} {500}");
        byte[] text = Bytes($"500 {claimed} / {string.Join(" / ", rows)}");
        using var feed = Open(text);
        using var plain = GraphFeed.OpenAll([Folder.PathOf("feed")], new(), threads: 2, null, Cancellation);

        Assert.Equal((edges, edges), (feed.Summary.Edges, plain.Links.Length));
        if (claimed != edges)
            return;
        var refusal = Assert.Throws<FeedException>(() => Feed.Read(new MemoryStream(text), "feed", new(), Cancellation));
        var remedy = refusal.Remedies.Single().Value;
        using var advised = Feed.Read(new MemoryStream(text), "feed", new() { Header = remedy }, Cancellation);
        Assert.Equal(edges, advised.Summary.Edges);
        Assert.Contains(plain.Summary.Notes, note => note.Contains("The target is '500' in all 20,000 rows"));
    }

    [Fact]
    public void Skipping_is_not_suggested_when_most_lines_are_bad_and_is_told_when_it_has_dropped_most()
    {
        const string MostlyBad = "a b / c d 1 / e f 2 / g h 3";
        Assert.DoesNotContain("--skip-bad", Refusal(MostlyBad));
        Assert.Contains("--skip-bad", Refusal("a b / c d / e f 2"));

        using var feed = Open(MostlyBad, new() { SkipBad = true });
        Assert.Contains("Most of this feed was dropped: 3 bad, against 1 sound record", Assert.Single(feed.Summary.Notes));
    }

    [Theory]
    [InlineData("'op':'add-edge','source':'a','target':'b'", null)]
    [InlineData("'source':'a','target':'b'", null)]
    [InlineData("'x':'a','y':'b'", "source=x,target=y,probability=probability")]
    [InlineData("'id':1,'followee_id':'a','follower_id':'b'", null)]
    public void A_null_probability_gets_the_note_of_an_empty_cell(string fields, string? map)
    {
        using var table = Open("source,target,probability / a,b,0.5 / a,b,");
        string records = $"{{{fields},'probability':0.5}} / {{{fields},'probability':null}}".Replace('\'', '"');
        using var json = Open(records, new() { Map = map });

        Assert.Contains(Assert.Single(table.Summary.Notes), json.Summary.Notes);
    }
}
