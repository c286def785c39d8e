using System.IO.Compression;
using System.Text;
using Influence.Ingest.Reading;

namespace Influence.Ingest.Tests;

/// <summary>Encodings, compression, and feeds that come in several files.</summary>
public sealed class PackagingTests : FeedTest
{
    // Longer than a line may be, so that it takes several reads.
    private static readonly string Text = string.Concat(Enumerable.Range(0, 30_000).Select(i => $"José{i},猫{new string('x', 30)}{i * 7}\r\n").Prepend("from,to\r\n"));

    [Theory]
    [InlineData("utf-8", true, "zstd")]
    [InlineData("utf-8", false, "gzip")]
    [InlineData("utf-16", true, "")]
    [InlineData("utf-16", false, "zstd")]
    [InlineData("utf-16BE", true, "gzip")]
    [InlineData("utf-16BE", false, "")]
    [InlineData("utf-32", true, "")]
    public void Encoding_and_compression_are_known_by_the_first_bytes_and_refused_when_cut_short(string name, bool mark, string packing)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] bytes = Packed([.. mark ? encoding.GetPreamble() : [], .. encoding.GetBytes(Text)], packing);
        using (var feed = Open(bytes))
            Assert.Equal(Show(Read(Text)), Show(feed.Changes()));
        Assert.Contains("cut short", Assert.Throws<FeedException>(() => Open(bytes[..^11], new() { SkipBad = true })).Message);
    }

    [Fact]
    public void A_long_file_may_end_its_lines_in_carriage_returns() =>
        Assert.Equal(Show(Read(Text)), Show(Read(Text.Replace("\n", "", StringComparison.Ordinal))));

    [Theory]
    [InlineData("gzip")]
    [InlineData("zstd")]
    public void Compressed_files_may_be_joined_end_to_end(string packing)
    {
        using var feed = Open([.. Packed(Bytes("a b\n"), packing), .. Packed(Bytes("c d\n"), packing)]);
        Assert.Equal("a>b / c>d", Show(feed.Changes()));
    }

    [Theory]
    [InlineData("windows-1252", "è>b")]
    [InlineData("windows-1250", "č>b")]
    [InlineData("windows-1251", "и>b")]
    public void A_code_page_must_be_named_since_the_same_bytes_suit_several(string name, string expected)
    {
        byte[] bytes = [0xE8, .. ",b"u8];
        Assert.Contains(new OptionMention("encoding", "windows-1252"), Assert.Throws<FeedException>(() => Open(bytes)).Remedies);
        using var feed = Open(bytes, new() { Encoding = name });
        Assert.Equal(expected, Show(feed.Changes()));
    }

    [Fact]
    public void A_damaged_workbook_is_called_one() => Assert.Contains("workbook is damaged", Refusal("PK\u0003\u0004 a b"));

    [Fact]
    public void Tables_are_merged_in_time_order_and_each_is_understood_by_itself()
    {
        using var feed = OpenAll(["a b 1300000003 / c d 1300000001", "", "time;to;from;x / 1300000002000;f;e;1 / 1300000003000;h;g;1"]);
        Assert.Equal("c>d / e>f / a>b / g>h", Show(feed.Changes()));
        Assert.Contains("2.txt: The column 'x'", Assert.Single(feed.Summary.Notes));
    }

    [Fact]
    public void JSON_files_follow_each_other_and_are_not_mixed_with_tables()
    {
        string[] events = ["""{"op":"add-edge","source":"a","target":"b","time":9}""", """{"op":"add-edge","graph":"g","source":"c","target":"d","time":1}"""];
        using var feed = OpenAll(events);
        Assert.Equal([("default", "a"), ("g", "c")], feed.Changes().Select(change => (change.graph, change.source)));
        Assert.Contains("1.txt, line 1: this is JSON", Assert.Throws<FeedException>(() => OpenAll(["a b", events[0]])).Message);
        Assert.Contains("1.txt, line 1: ", Assert.Throws<FeedException>(() => OpenAll([events[0], "a b"])).Message);
    }

    [Fact]
    public void A_fault_among_several_files_names_its_file()
    {
        string[] texts = ["a b / c", "d e / f g / h"];
        Assert.Matches("0.txt, line 2: .*\n.*1.txt, line 3: .*\n2 bad lines", Assert.Throws<FeedException>(() => OpenAll(texts)).Message);
        using var feed = OpenAll(texts, new() { SkipBad = true });
        Assert.Equal(2, feed.Summary.Skipped);
        Assert.Contains(feed.Summary.Notes, note => note.Contains("1.txt, line 3: ", StringComparison.Ordinal));

        string first = Folder.PathOf("0.txt");
        Assert.Contains("named twice", Assert.Throws<FeedException>(() => Feed.OpenAll([first, first], new(), null, Cancellation)).Message);
        Assert.Contains("gone: there is no such", Assert.Throws<FeedException>(() => Feed.OpenAll([first, "gone"], new(), null, Cancellation)).Message);
    }

    [Theory]
    [InlineData("Title /  / from;to;weight;time / a;\"b\n\";1.234,5;25/01/2026 1:00 PM / c;d;7;Jan 5, 2026")]
    [InlineData("sep=, / u,v, / 1,2, / 3,4, / #5,6, / ,,")]
    [InlineData("# to\tfrom\tp / a b\tc\t5% / d e 0,5 / \tf\t1")]
    [InlineData("%%MatrixMarket matrix coordinate real symmetric / 3 3 2 / 2 1 0.5 / 3 1 1e-1")]
    [InlineData("% sym dynamic / 1 2 +1 1300000000000 / 1 2 -1 1300000001000")]
    [InlineData("x,from,to / 1,a,b / x,from,to / 2,c,d")]
    [InlineData("a|b|46027.5 / c|d|20260105")]
    [InlineData("a b 2026-01-05 10:00:00 +01:00 / c d 9999-12-31T23:59:59.999999999Z")]
    public void Damaged_cut_and_random_input_gives_changes_or_a_clear_refusal(string sample)
    {
        ReadOptions[] ways =
        [
            new(), new() { SkipBad = true }, new() { Header = "2", SkipBad = true }, new() { Columns = "-,target,source,time", SkipBad = true },
            new() { Columns = "source,target,weight", DecimalMark = "comma" }, new() { Separator = "tab", RequireProbability = true },
            new() { Columns = "source,target,time", TimeFormat = "spreadsheet", Encoding = "shift_jis" },
        ];
        var random = new Random(sample.Length);
        int refused = 0;
        for (int trial = 0; trial < 700; trial++)
        {
            byte[] bytes = Damaged(Bytes(sample), random);
            if (trial % 5 == 0)
                bytes = Damaged(trial % 3 == 0 ? Encoding.Unicode.GetBytes(sample) : Packed(bytes, trial % 3 == 1 ? "gzip" : "zstd"), random);
            else if (trial % 31 == 0)
                random.NextBytes(bytes);
            var options = ways[random.Next(ways.Length)];
            try
            {
                var reader = new FeedReader(new MemoryStream(bytes), "feed", options, (ReadMode)random.Next(3), Cancellation);
                using var feed = Feed.Load(reader, options, 1 << 20);
                Assert.Equal(feed.Summary.Changes, feed.Changes().Count());
            }
            catch (FeedException e)
            {
                Assert.Matches("^(feed|--)", e.Message);
                refused++;
            }
        }

        Assert.InRange(refused, 50, 650);
    }

    private static byte[] Damaged(byte[] bytes, Random random)
    {
        var marks = ",;|\t\r\n \"#%-.:/09"u8;
        for (int i = bytes.Length == 0 ? 0 : random.Next(4); i > 0; i--)
            bytes[random.Next(bytes.Length)] = random.Next(8) == 0 ? (byte)random.Next(256) : marks[random.Next(marks.Length)];
        return random.Next(3) == 0 ? bytes[..random.Next(bytes.Length + 1)] : bytes;
    }

    private static byte[] Packed(byte[] bytes, string packing)
    {
        if (packing == "")
            return bytes;
        using var packed = new MemoryStream();
        using (Stream packer = packing == "gzip" ? new GZipStream(packed, CompressionLevel.Fastest) : new ZstdSharp.CompressionStream(packed))
            packer.Write(bytes);
        return packed.ToArray();
    }

    private Feed OpenAll(string[] texts, ReadOptions? options = null) => Feed.OpenAll(
        [.. texts.Select((text, i) => Folder.Write($"{i}.txt", Encoding.UTF8.GetString(Bytes(text))))], options ?? new(), null, Cancellation);
}
