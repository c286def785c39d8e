using System.Text.Json.Nodes;
using Influence.EventLog;
using Influence.Records;

namespace Influence.Cli.Tests;

/// <summary>A newer Jetstream server answers a time cursor from the start of its segment, however long ago that was.</summary>
public sealed class OverlapTests : LiveTest
{
    private const int Earlier = 60;

    [Theory]
    [InlineData(true, false)]
    [InlineData(true, true)]
    [InlineData(false, false)]
    [InlineData(false, true)]
    public void A_restart_appends_nothing_again_and_an_erased_account_stays_away(bool framesHaveCursor, bool wasKilled)
    {
        var sky = new Sky();
        string[] events = [.. Enumerable.Range(1, Earlier + 1).Select(number => Numbered(sky.Follow($"f{number}", "a"), number))];
        using var server = new LoopbackSocket(events[..Earlier], events);
        UntilLogged(Earlier, "ingest", server.V1);
        if (wasKilled)
            ForgetRecentEvents();
        Succeed("erase", "did:plc:f1", "--log", Log);
        Succeed("erase", $"did:plc:f{Earlier}", "--log", Log);

        Outcome second = UntilLogged(Earlier + 3, "ingest", server.V1);

        string expected = framesHaveCursor ? $"cursor={Earlier}" : $"cursor={Sky.Start + ((Earlier - 5) * 1_000_000L)}";
        Assert.Equal(expected, server.Queries[1]);
        Assert.Equal($"did:plc:f{Earlier + 1}", Assert.Single(Changes().Skip(Earlier + 2)).target);
        Assert.Equal(Earlier - 1, Edges("--log", Log).Split(' ').Length);
        Assert.DoesNotContain("Gap", second.Error);

        string Numbered(string frame, int number) => framesHaveCursor ? $"{{'cursor':{number},{frame[1..]}" : frame;
    }

    /// <summary>Leaves the cursor as it is saved while the feed runs.</summary>
    private void ForgetRecentEvents()
    {
        using var log = OpenLog();
        LogRecord last = log.ReadAll(Topic.Sources, 0, Cancellation).Last();
        var progress = log.Codec.Decode<SourceProgress>(Topic.Sources, last.Value!);
        JsonNode cursor = JsonNode.Parse(progress.cursor!)!;
        cursor["recent"] = "";
        byte[] value = log.Codec.Encode(Topic.Sources, progress with { cursor = cursor.ToJsonString() });
        log.Append([log.Entry(Topic.Sources, last.Key!, value)], Cancellation);
    }
}
