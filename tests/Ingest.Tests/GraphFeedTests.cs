using System.IO.Compression;
using System.IO.Pipes;
using System.Text.Json;
using Influence.Ingest.Links;
using Influence.Ingest.Reading;
using Influence.Records;
using Influence.Tests;

namespace Influence.Ingest.Tests;

public sealed class GraphFeedTests : FeedTest
{
    private static readonly string ManyLinks =
        string.Concat(Enumerable.Range(0, 60_000).Select(row => $"{row * 7 % 9001} {row}\n"));

    [Fact]
    public void It_has_the_changes_counts_notes_and_errors_of_a_feed_however_a_table_is_written()
    {
        Assert.SkipUnless(SlowTests.AreWanted, SlowTests.LeftOut);
        int accepted = 0;
        for (int seed = 0; seed < 600; seed++)
        {
            var variants = new TableVariants(seed);
            var options = variants.Options();
            string[] paths = [.. Enumerable.Range(0, variants.Any(1, 1, 1, 2)).Select(file => Saved($"{file}", variants.File()))];
            var scanning = new Scanning(variants.Any(1, 2, 3), variants.Any(16, 100, 700, 1 << 16));

            string expected = Told(() => Feed.OpenAll(paths, options, null, Cancellation));
            string actual = Told(() => Open(paths, options, scanning));

            Assert.Equal($"seed {seed}: {expected}", $"seed {seed}: {actual}");
            accepted += expected.StartsWith('{') ? 1 : 0;
        }

        Assert.InRange(accepted, 280, 560);
    }

    [Fact]
    public void So_it_has_from_a_stream()
    {
        for (int seed = 0; seed < 80; seed++)
        {
            var variants = new TableVariants(seed);
            var (options, bytes) = (variants.Options(), variants.File());

            Assert.Equal(
                Told(() => Feed.Read(new MemoryStream(bytes), "input", options, Cancellation)),
                Told(() => GraphFeed.Read(new MemoryStream(bytes), "input", options, threads: 2, Cancellation)));
        }
    }

    [Fact]
    public void Threads_change_no_number()
    {
        string[] paths = [Saved("links", Bytes(ManyLinks))];
        using var alone = Open(paths, new(), new Scanning(1));
        using var shared = Open(paths, new(), new Scanning(4, BlockBytes: 4096));

        Assert.Equal(60_000, alone.Links.Length);
        Assert.Equal(ManyLinks.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries).Distinct(), shared.Ids);
        Assert.Equal(alone.Links.ToArray(), shared.Links.ToArray());
    }

    [Theory]
    [InlineData("a,b / b,c / c,d / d,e", "source,target,time / a,c,2026-01-05 / c,a,")]
    [InlineData("source,target,time / a,c, / c,a,2026-01-05 / e,f,", "a,b / b,c / c,d / d,e / e,a")]
    [InlineData("a,b / b,c / c,d / d,e", "account,cost / a,2")]
    [InlineData("""{"op":"add-edge","source":"a","target":"b"}""", """{"op":"add-edge","source":"b","target":"c","graph":"g"}""")]
    public void Other_changes_keep_their_places_among_the_links(string first, string second)
    {
        string[] paths = [Saved("first", Bytes(first)), Saved("second", Bytes(second))];
        string expected = Told(() => Feed.OpenAll(paths, new(), null, Cancellation));

        Assert.StartsWith("{", expected, StringComparison.Ordinal);
        Assert.Equal(expected, Told(() => Open(paths, new(), new Scanning(2))));
    }

    [Fact]
    public void A_gzip_file_that_was_cut_short_is_refused()
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
            gzip.Write(Bytes(ManyLinks));
        string path = Saved("cut", packed.ToArray()[..^1000]);

        var refusal = Assert.Throws<FeedException>(() => Open([path], new(), new Scanning(3, BlockBytes: 4096)));

        Assert.Contains("the gzip data is damaged or cut short", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Cancelling_ends_the_wait_for_a_quiet_pipe()
    {
        using var writer = new AnonymousPipeServerStream(PipeDirection.Out);
        using var reader = new AnonymousPipeClientStream(PipeDirection.In, writer.ClientSafePipeHandle);
        using var stop = new CancellationTokenSource();
        var reading = Task.Run(() => GraphFeed.Read(reader, "input", new(), threads: 3, stop.Token), Cancellation);
        await writer.WriteAsync(Bytes(ManyLinks), Cancellation);

        await stop.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => reading);
    }

    private static GraphFeed Open(string[] paths, ReadOptions options, Scanning scanning) =>
        FileSequence.Read(paths, options, null, (reader, _) => GraphFeed.Load(reader, scanning), Cancellation);

    /// <summary>All that a caller can learn from either kind of feed.</summary>
    private static string Told(Func<IDisposable> open)
    {
        try
        {
            using var opened = open();
            var (summary, changes) = opened is Feed feed ? (feed.Summary, feed.Changes()) : Unfolded((GraphFeed)opened);
            var lines = changes.Select(each =>
                $"{each.graph} {each.op} {each.source}>{each.target} {each.probability} {each.time}");
            return $"{JsonSerializer.Serialize(summary with { Remarks = [] })}\n" +
                string.Join('\n', summary.Remarks.Select(remark => remark.Describe(Dashed)).Concat(lines));
        }
        catch (FeedException refusal)
        {
            return $"refused: {refusal.Describe(Dashed)}";
        }
    }

    private static (FeedSummary, IEnumerable<GraphChange>) Unfolded(GraphFeed feed)
    {
        Assert.Distinct(feed.Ids);
        var links = feed.Links.ToArray().Select(link => new GraphChange
        {
            graph = "default",
            op = Ops.AddEdge,
            source = feed.Ids[link.Source],
            target = feed.Ids[link.Target],
        });
        return (feed.Summary, links.Concat(feed.LaterChanges()));
    }

    private string Saved(string name, byte[] bytes)
    {
        File.WriteAllBytes(Folder.PathOf(name), bytes);
        return Folder.PathOf(name);
    }
}
