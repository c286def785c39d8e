using Influence.Ingest.Reading;
using Influence.Tests;

namespace Influence.Ingest.Tests;

/// <summary>It runs alone, since what a damaged file asks for may take all of the project's capped heap.</summary>
[CollectionDefinition(DisableParallelization = true)]
[Collection(typeof(DamagedFileTests))]
public sealed class DamagedFileTests : FeedTest
{
    private static readonly string Cases = Path.Combine(Repository.Root, "tests", "Cases");

    private static int Rounds => LongTests.AreWanted ? 3000 : 60;

    public static TheoryData<string> Files =>
    [
        .. Directory.GetFiles(Cases)
            .Select(path => Path.GetFileName(path))
            .Where(name => !name.EndsWith(".json.gz", StringComparison.Ordinal)),
    ];

    [Theory]
    [MemberData(nameof(Files))]
    public void A_cut_or_damaged_file_gives_changes_or_a_clear_refusal(string name)
    {
        byte[] whole = File.ReadAllBytes(Path.Combine(Cases, name));
        var random = new Random(whole.Length);
        int rounds = name.EndsWith(".parquet", StringComparison.Ordinal) ? 10 * Rounds : Rounds;

        Assert.NotEqual(0, Enumerable.Range(0, rounds).Count(_ => IsRefused(Damaged(whole, random), random)));
    }

    [Theory]
    [InlineData("workbook")]
    [InlineData("tar")]
    [InlineData("parquet")]
    public void So_does_damage_that_no_checksum_shows(string kind)
    {
        var random = new Random(1);
        byte[] parquet = ContainerTests.ParquetFile(Parquet.CompressionMethod.None);
        var parts = Archives.Workbook(("One", "from,to,time / a,1,@46027"), ("Edges", "a,b / b,c"));

        Assert.NotEqual(0, Enumerable.Range(0, 5 * Rounds).Count(_ => IsRefused(Next(), random)));

        byte[] Next() => kind switch
        {
            "workbook" => Archives.Zip(
                [.. parts.Select(part => random.Next(4) == 0 ? (part.Name, Damaged(part.Bytes, random)) : part)]),
            "tar" => Damaged(Archives.Tar(("a", Bytes("a b")))[..600], random),
            _ => Damaged(parquet, random),
        };
    }

    private static byte[] Damaged(byte[] whole, Random random)
    {
        var marks = "<>[]{}\"',:*#&/ \n\r09-"u8;
        byte[] bytes = [.. whole];
        for (int hits = random.Next(4); hits > 0; hits--)
            bytes[random.Next(bytes.Length)] = random.Next(3) == 0 ? (byte)random.Next(256) : marks[random.Next(marks.Length)];
        if (random.Next(10) == 0)
            random.NextBytes(bytes.AsSpan(random.Next(bytes.Length)));
        return random.Next(4) == 0 ? bytes[..random.Next(bytes.Length)] : bytes;
    }

    private static bool IsRefused(byte[] bytes, Random random)
    {
        var options = new ReadOptions { SkipBad = random.Next(3) == 0 };
        try
        {
            var reader = new FeedReader(new MemoryStream(bytes), "feed", options, (ReadMode)random.Next(3), Cancellation);
            using var feed = Feed.Load(reader, options, runBytes: 1 << 16);
            Assert.Equal(feed.Summary.Changes + feed.Summary.Descriptions, feed.Changes().Count());
            return false;
        }
        catch (FeedException refusal)
        {
            Assert.Matches(@"^feed(, line \d+)?: \S", refusal.Message);
            Assert.DoesNotContain('\0', refusal.Message);
            return true;
        }
    }
}
