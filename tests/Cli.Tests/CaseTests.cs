using System.Text.RegularExpressions;
using Influence.Tests;

namespace Influence.Cli.Tests;

/// <summary>The files of tests/Cases, each of a kind that people really save.</summary>
public sealed partial class CaseTests : LiveTest
{
    private const string Four = "ana>bex ana>cal bex>cal dov>ana";
    private const string Two = "ana>bex bex>cal";
    private const string Counted = "0>1 0>2 1>2 2>3 3>0";
    private const string Reposts =
        "https://b.example/users/u0>https://a.example/users/ana https://b.example/users/u1>https://a.example/users/ana";

    [Theory]
    [InlineData("count-line.txt", Counted)]
    [InlineData("count-line-probabilities.txt", Counted)]
    [InlineData("gephi-nodes.csv", "")]
    [InlineData("gephi-mixed-type.csv", "ana>bex bex>ana bex>cal")]
    [InlineData("networkx-dict.edgelist", Four)]
    [InlineData("networkx-empty-dict.edgelist", Four)]
    [InlineData("graph.graphml", Four)]
    [InlineData("graph.gexf", Four)]
    [InlineData("graph.gml", Four)]
    [InlineData("node-link.json", Four)]
    [InlineData("records.json", Four)]
    [InlineData("pajek.net", Two)]
    [InlineData("edges.xlsx", Four)]
    [InlineData("edges.parquet", Four)]
    [InlineData("edges.csv.zip", Four)]
    [InlineData("edges.csv.tar.gz", Four)]
    [InlineData("neo4j.csv", Two)]
    [InlineData("neo4j-end-first.csv", Two)]
    [InlineData("r-write-table.txt", Four)]
    [InlineData("pandas-default-header.csv", Four)]
    [InlineData("pandas-index-unknown-names.csv", Four)]
    [InlineData("ego-alter.csv", Two)]
    [InlineData("nodexl-two-headers.csv", "ana>bex cal>bex")]
    [InlineData("psql-output.txt", "2>1 2>3")]
    [InlineData("source-target-prefixed.tsv", "g1>g2")]
    [InlineData("outbox-doubled-key.json", Reposts)]
    [InlineData("outbox-doubled-key-large.json.gz", Reposts)]
    [InlineData("outbox-one-line.json.gz", Reposts)]
    [InlineData("debezium-two-schemas.jsonl --table eu.follows", "b>a")]
    [InlineData("debezium-two-schemas.jsonl --table app.us.follows", "q>p")]
    [InlineData("debezium-two-schemas.jsonl", "b>a q>p")]
    [InlineData("debezium-zero-date.jsonl --format debezium --map deleted=deleted_at", "2>1")]
    [InlineData("debezium-mongodb.jsonl", "b>a")]
    [InlineData("debezium-avro-json.jsonl", "2>1")]
    [InlineData("debezium-decimal-ids.jsonl --decimal-scale 0", "12345>2")]
    public void A_file_gives_its_graph(string call, string expected) => Assert.Equal(expected, Edges(Arguments(call)));

    [Theory]
    [InlineData("graph.gdf", "GDF file. Open it in Gephi")]
    [InlineData("graph.tgf", "TGF file")]
    [InlineData("graph.dot", "DOT file")]
    [InlineData("networkx.adjlist", "adjacency list")]
    [InlineData("networkx-multiline.adjlist", "adjacency list")]
    [InlineData("matrix.txt", "adjacency matrix")]
    [InlineData("matrix-labelled.csv", "adjacency matrix")]
    [InlineData("lfs-pointer.csv", "Git LFS pointer")]
    [InlineData("target-time-only.csv", "a target and no source")]
    [InlineData("source-is-client-app.csv", "table of posts", "bex>ana bex>cal")]
    [InlineData("post-table.csv", "table of posts", "x8>x7")]
    [InlineData("post-table-v2.csv", "table of posts")]
    [InlineData("gephi-timestamp-set.csv", "sets of times", "ana>bex")]
    [InlineData("size-line-two-numbers.mtx", "lacks the count of its entries")]
    public void A_refusal_says_what_the_file_is_and_suggests_only_what_gives_its_graph(
        string file, string kind, string? graph = null)
    {
        string message = Refused("export", PathOf(file));

        Assert.Contains(kind, message);
        Assert.Equal(message, Refused("export", PathOf(file), "--skip-bad"));
        Assert.DoesNotContain("--skip-bad", message);
        Assert.Equal(graph is null ? [] : [graph], Followed(message, PathOf(file)));
    }

    [Theory]
    [InlineData("a b 3 / b c 17", "a>b b>c")]
    [InlineData("a b 1 / b c 1", "a>b b>c")]
    [InlineData("a b -1 / b c 1", "a>b b>c")]
    [InlineData("a likes b / b likes c", "a>b b>c")]
    [InlineData("a -> b / a -> c", "a>b a>c")]
    [InlineData("e 1 2 7 / e 2 3 9", "1>2 2>3")]
    [InlineData("0 a b x / 1 b c y", "a>b b>c")]
    [InlineData("2026-01-05 a b / 2026-01-06 b c", "a>b b>c")]
    [InlineData("0.5 1 2 / 0.25 2 3", "1>2 2>3")]
    [InlineData("1 2 1341100972 RT / 3 2 1341100973 MT", "1>2 3>2")]
    [InlineData("source,weight,other / a,2,b / b,3,c", "a>b b>c")]
    [InlineData("weight,user1,user2 / 2,5,6 / 3,6,7", "5>6 6>7")]
    [InlineData("follower_id,user_id / 1,2 / 3,2", "2>1 2>3")]
    [InlineData("id,user_a,user_b,date / 1,x,y,01/02/2026 / 2,y,z,25/02/2026", "x>y y>z")]
    [InlineData("0,1,2 / a,b,0.5 / b,c,0.25", "a>b b>c")]
    [InlineData("| m | n | / |---|---| / | a | b | / | b | c |", "a>b b>c")]
    [InlineData("a b\t0.5 / b c\t0.25", "a>b b>c")]
    [InlineData("source,weight / a,2 / b,3", null)]
    [InlineData("a,2026-01-05 / b,2026-01-06", null)]
    [InlineData("a 0.5 / b 0.25", null)]
    public void Each_suggestion_has_been_tried_and_gives_the_right_graph(string lines, string? graph)
    {
        string feed = Feed(lines);

        Assert.Equal(graph is null ? [] : [graph], Followed(Refused("export", feed), feed));
    }

    [Theory]
    [InlineData("r-scientific-id.csv", "'1e+05' is probably 100000")]
    [InlineData("lower-triangle.txt", "listed one way only, as in an undirected graph: every row has its larger number first")]
    [InlineData("debezium-decimal-ids.jsonl", "With --decimal-scale 0, 12345 influences 2")]
    [InlineData("debezium-two-schemas.jsonl", "'app.eu.follows' and 'app.us.follows' have rows with the same key")]
    public void A_file_that_may_not_mean_what_it_says_gets_a_note(string file, string note) =>
        Assert.Contains(note, Succeed("export", PathOf(file)).Error);

    [Fact]
    public void A_table_of_nodes_gives_accounts_with_names()
    {
        Assert.Equal("n1,Ana,,", Succeed("export", PathOf("gephi-nodes.csv"), "--accounts").Lines[1]);
        Assert.Equal("7,ana,,", Succeed("export", Feed("id,handle / 7,ana"), "--accounts").Lines[1]);
        Assert.Equal("7,Ana,,", Succeed("export", Feed("personId:ID,name,:LABEL / 7,Ana,Person"), "--accounts").Lines[1]);
    }

    [Fact]
    public void Gephis_types_are_no_kinds_and_networkxs_weights_count()
    {
        Assert.Empty(Succeed("ingest", PathOf("gephi-mixed-type.csv"), "--dry-run", "--json").Json["kinds"]!.AsObject());
        Succeed("ingest", PathOf("networkx-dict.edgelist"), "--log", Log);
        Assert.Equal([0.2, 0.5, 0.3, 0.7], Changes().Select(change => change.weight));
    }

    [Fact]
    public void A_long_zstd_window_is_read_under_the_option_that_the_refusal_names()
    {
        string[] call = Arguments("long-window.jsonl.zst --map source=subreddit,target=author,time=created_utc");

        Assert.Contains("--zstd-window 2048", Refused(["export", .. call]));
        Assert.Contains(">", Edges([.. call, "--zstd-window", "2048"]));
    }

    private static string PathOf(string file) => Path.Combine(Repository.Root, "tests", "Cases", file);

    private static string[] Arguments(string call) => [PathOf(call.Split(' ')[0]), .. call.Split(' ')[1..]];

    [GeneratedRegex("^With (?<options>--.*?), '(?<source>[^']*)' influences '(?<target>[^']*)'", RegexOptions.Multiline)]
    private static partial Regex Suggestion();

    /// <summary>The graph that each suggestion of a message gives. It must have the edge that the message shows.</summary>
    private List<string> Followed(string message, string feed) =>
    [
        .. Suggestion().Matches(message).Select(suggestion =>
        {
            string graph = Edges([feed, .. suggestion.Groups["options"].Value.Split(' ')]);
            Assert.Contains($"{suggestion.Groups["source"]}>{suggestion.Groups["target"]}", graph.Split(' '));
            return graph;
        }),
    ];
}
