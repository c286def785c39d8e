namespace Influence.QueryProjector.Tests;

public sealed class WholeSnapshotTests : ApiTest
{
    [Theory]
    [InlineData("", 10)]
    [InlineData("&top=25", 25)]
    public void A_stream_can_carry_each_snapshot_as_top_gives_it(string query, int ranked)
    {
        string[] ids = [.. Enumerable.Range(0, 30).Select(number => $"a{number}")];
        Label("a0", "Ann");
        Publish(Change(1, "a0"), Snapshot(1, ids));
        Start();
        using var stream = Api.Subscribe("/graphs/g/seeds/stream?after=1&snapshots=whole" + query);
        Assert.Equal(1, (long)stream.Next().Data["sequence"]!);
        Publish(Snapshot(2, ids) with { statistics = new() { ["cost"] = 7 } });
        var (_, kind, data) = stream.Next();

        var expected = Api.Get("/graphs/g/top").Json;
        expected["top"]!.AsArray().RemoveRange(ranked, ids.Length - ranked);
        AssertJson(expected.ToJsonString(), data);
        Assert.Equal(("snapshot", "Ann", 7), (kind, (string?)data["seeds"]![0]!["name"], (int)data["cost"]!));
        Assert.NotNull(data["seeds"]![0]!["since"]);
        Assert.Equal("400 bad-request", Api.Get("/graphs/g/seeds/stream?snapshots=whole&top=101").Refusal);
    }

    [Fact]
    public void The_seeds_have_a_cost_only_under_a_budget()
    {
        Publish(Change(1, "ann"), Snapshot(1, "ann"), Snapshot(2, "ann") with { statistics = new() { ["cost"] = 12.5 } });
        Start();
        Assert.Equal(12.5, (double?)Api.Get("/graphs/g/top").Json["cost"]);
        Assert.Equal(12.5, (double?)Api.Get("/graphs/g/seeds").Json["current"]!["cost"]);
        Assert.Equal(12.5, (double?)Api.Get("/graphs/g/snapshots").Json["snapshots"]![1]!["cost"]);
        Assert.All(
            ["top?at=10", "seeds?at=10", "snapshots?to=10"],
            route => Assert.DoesNotContain("cost", Api.Await("/graphs/g/" + route).Body));
    }

    [Fact]
    public void A_sampled_series_has_names_and_ends_with_the_newest_of_those_at_its_last_position()
    {
        Label("ann", "Ann", "https://example.org/ann");
        Publish(Enumerable.Range(1, 20).Select(number => Snapshot(number, "ann") with { position = Math.Min(number, 15) }));
        Start();
        var series = Api.Get("/graphs/g/snapshots?points=3").Json["snapshots"]!;
        Assert.Equal([1, 8, 20], Sequences(series));
        var account = series[2]!["top"]![0]!;
        Assert.Equal(("Ann", "https://example.org/ann"), ((string?)account["name"], (string?)account["url"]));
    }
}
