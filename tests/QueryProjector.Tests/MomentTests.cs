using Influence.Records;
using Influence.Tests;

namespace Influence.QueryProjector.Tests;

public sealed class MomentTests : ApiTest
{
    [Theory]
    [InlineData(LogKind.Sqlite, null)]
    [InlineData(LogKind.Sqlite, "spring")]
    [InlineData(LogKind.Kafka, null)]
    public void Snapshots_at_one_position_each_have_their_own_set(LogKind kind, string? campaign)
    {
        TestLog = TestLog.Create(kind, partitions: 2);
        var time = Change(2).time;
        PublishFor(campaign, Change(1, "ann"), Tied(Change(2, "bo")), Tied(Change(3, "ann")));
        PublishFor(campaign, Change(6, "cy") with { sequence = 4 });
        PublishFor(campaign, Snapshot(1, "ann"), Snapshot(2, "ann"), Tied(Snapshot(3, "bo")), Tied(Snapshot(4, "bo")));
        PublishFor(campaign, Tied(Snapshot(5, "ann")), Snapshot(6, "cy"));
        Start();
        string graph = campaign is null ? "/graphs/g" : $"/graphs/g/campaigns/{campaign}";

        var sets = Enumerable.Range(1, 6).Select(number => Api.Get($"{graph}/seeds?at=snapshot:{number}").Json).ToList();
        Assert.Equal([1, 1, 2, 2, 3, 4], sets.Select(set => (long)set["sequence"]!));
        Assert.Equal([1, 2, 3, 4, 5, 6], sets.Select(set => (double)set["current"]!["spread"]!["estimate"]!));
        Assert.Equal([Change(1).time, time, time], [Since(2), Since(3), Since(5)]);
        Assert.Equal("rank,id,gain\r\n1,bo,3\r\n", Api.Get(graph + "/seeds?at=snapshot:3&format=csv").Body);
        Assert.Equal("bo", (string?)Api.Get(graph + "/curve?at=snapshot:4").Json["curve"]![0]!["id"]);
        Assert.Equal("bo", (string?)Api.Get(graph + "/diff?from=snapshot:2&to=snapshot:3").Json["entered"]![0]!["id"]);

        const string Period = "?from=snapshot:4&to=snapshot:5";
        Assert.Equal([4, 5], Sequences(Api.Get(graph + "/snapshots" + Period).Json["snapshots"]));
        Assert.Equal([2, 3], Sequences(Api.Get(graph + "/seeds/history" + Period).Json["changes"]));
        Assert.Equal([4], Sequences(Api.Get(graph + "/vertices/bo/history" + Period).Json["history"]));
        Assert.Equal([2, 3], Sequences(Api.Get(graph + "/seeds/history?from=20&to=20").Json["changes"]));

        Assert.Equal("404 no-result", Api.Get(graph + "/seeds?at=snapshot:0").Refusal);
        Assert.All(
            ["/seeds?k=3", "/top?at=snapshot:", "/top?at=snapshot:-1", "/diff?from=snapshot:4&to=snapshot:3",
                "/diff?from=20&to=snapshot:3", "/seeds/history?from=soon", "/vertices/bo/history?to=snapshot:x"],
            route => Assert.Equal("400 bad-request", Api.Get(graph + route).Refusal));

        DateTime? Since(int number) => (DateTime?)Api.Get($"{graph}/top?at=snapshot:{number}").Json["seeds"]![0]!["since"];
    }

    [Fact]
    public void A_snapshot_that_is_gone_means_the_one_before_and_one_to_come_starts_an_empty_period()
    {
        Publish(Change(1, "ann"), Change(2, "bo"), Change(4, "cy"), Snapshot(1, "ann"), Snapshot(4, "cy"));
        Start();
        Assert.All(
            ["top", "seeds"], route => Assert.Equal(1, (long)Api.Get($"/graphs/g/{route}?at=snapshot:3").Json["sequence"]!));
        Assert.Equal([1, 4], Sequences(Api.Get("/graphs/g/snapshots?from=snapshot:3").Json["snapshots"]));
        Assert.Empty(Sequences(Api.Get("/graphs/g/snapshots?from=snapshot:5").Json["snapshots"]));
        Assert.Empty(Sequences(Api.Get("/graphs/g/seeds/history?from=snapshot:5").Json["changes"]));
    }

    [Fact]
    public void A_campaign_that_starts_again_at_one_position_has_a_change_for_each_start()
    {
        var end = Tied(Snapshot(3)) with { statistics = new() { ["ended"] = 1 } };
        PublishFor("spring", Tied(Change(1, "ann")), Tied(Change(2, "ann")));
        PublishFor("spring", Tied(Snapshot(1, "ann")), Snapshot(2, "ann"), end, Tied(Snapshot(4, "ann")));
        Start();
        var sets = Enumerable.Range(1, 4).Select(number => Api.Get($"/graphs/g/campaigns/spring/seeds?at=snapshot:{number}"));
        Assert.Equal([1, 1, 1, 2], sets.Select(set => (long)set.Json["sequence"]!));
    }

    [Theory]
    [InlineData("seeds/history?", "changes", 0)]
    [InlineData("vertices/ann/history?", "history", 1)]
    [InlineData("vertices/history?id=ann&", "history", 1)]
    public void A_history_keeps_within_its_period_in_pages_and_downloads(string route, string list, int sequenceColumn)
    {
        Publish(Enumerable.Range(1, 300).Select(number => Change(number, "ann")));
        Publish(Enumerable.Range(1, 300).Select(number => Snapshot(number, "ann")));
        Start();
        string within = $"/graphs/g/{route}from=30&to=2026-01-05T10:06:00Z";
        Assert.Equal(["3 4 5 6 > ", "3 4 5 > 5", "6 > ", "6 5 > 5", "4 3 > ", " > "],
        [
            Page(""), Page("&limit=3"), Page("&limit=3&after=5"), Page("&limit=2&order=desc"),
            Page("&limit=2&order=desc&after=5"), Page($"&after={long.MaxValue}"),
        ]);
        var rows = Api.Get($"/graphs/g/{route}from=25&to=2500&format=csv").Body.TrimEnd().Split("\r\n").Skip(1);
        Assert.Equal(Enumerable.Range(3, 248), rows.Select(row => int.Parse(row.Split(',')[sequenceColumn], null)).Distinct());

        string Page(string query)
        {
            var page = Api.Get(within + query).Json;
            return $"{string.Join(' ', Sequences(page[list]))} > {page["next"]}";
        }
    }

    private static SeedSetChanged Tied(SeedSetChanged change) => change with { position = 20, time = Change(2).time };

    private static InfluenceSnapshot Tied(InfluenceSnapshot snapshot) => snapshot with { position = 20, time = Change(2).time };
}
