using Influence.EventLog;
using Influence.Records;

namespace Influence.QueryProjector.Tests;

public sealed class RouteTests : ApiTest
{
    [Fact]
    public void The_standing_set_is_the_published_change_with_its_latest_measurement()
    {
        Publish(Change(1, "ann") with { previousSpread = Spread(5), guarantee = 0.5 }, Snapshot(1, "ann"), Snapshot(2, "ann") with { frozenSpread = Spread(1) });
        Start();
        AssertJson(
            """
            {"graph":"g","sequence":1,"position":10,"time":"2026-01-05T10:01:00Z","reason":"improved",
             "seeds":[{"id":"ann","gain":1.5,"since":"2026-01-05T10:01:00Z"}],
             "added":["ann"],"removed":["old"],"spread":{"estimate":1,"low":0,"high":2},"previousSpread":{"estimate":5,"low":4,"high":6},
             "guarantee":0.5,"current":{"position":20,"time":"2026-01-05T10:02:00Z",
             "seeds":[{"id":"ann","gain":2,"since":"2026-01-05T10:01:00Z"}],
             "spread":{"estimate":2,"low":1,"high":3},"frozenSpread":{"estimate":1,"low":0,"high":2}}}
            """,
            Api.Get("/graphs/g/seeds").Json);
        Assert.Equal("rank,id,gain\r\n1,ann,2\r\n", Api.Get("/graphs/g/seeds?format=csv").Body);

        // A snapshot of the next set has arrived before its change.
        Publish(Snapshot(3, "bo"));
        Api.Await("/graphs/g/top", top => (long)top.Json["sequence"]! == 3);
        Assert.Equal("ann", (string?)Api.Get("/graphs/g/seeds").Json["current"]!["seeds"]![0]!["id"]);
    }

    [Fact]
    public void A_position_or_time_gives_the_newest_result_at_or_before_it()
    {
        Publish(Enumerable.Range(1, 3).Select(number => Change(number, "ann")));
        Publish(Enumerable.Range(1, 3).Select(number => Snapshot(number, "ann")));
        Start();
        foreach (string route in new[] { "/graphs/g/seeds?at=", "/graphs/g/top?at=" })
        {
            string[] moments = ["19", "20", "999", "2026-01-05T10:01:59Z", "2026-01-05T10:02:00Z", "2026-01-05T12:02:30+02:00", "2027-01-01"];
            Assert.Equal([1, 2, 3, 1, 2, 2, 3], moments.Select(at => (long)Api.Get(route + at).Json["sequence"]!));
            Assert.Equal("404 no-result", Api.Get(route + "9").Refusal);
            Assert.Equal("404 no-result", Api.Get(route + "2026-01-05").Refusal);
        }
    }

    [Fact]
    public void History_is_paged_either_way_and_downloads_whole()
    {
        Publish(Enumerable.Range(1, 1200).Select(number => Change(number, "ann", "bo")));
        Start();
        foreach (string order in new[] { "asc", "desc" })
        {
            List<long> seen = [];
            for (string? after = ""; after is not null;)
            {
                var page = Api.Get($"/graphs/g/seeds/history?limit=400&order={order}{after}").Json;
                Assert.Equal(400, Sequences(page["changes"]).Length);
                seen.AddRange(Sequences(page["changes"]));
                after = page["next"] is { } next ? $"&after={next}" : null;
            }

            Assert.Equal(Enumerable.Range(1, 1200).Select(number => order == "asc" ? number : 1201L - number), seen);
        }

        var download = Api.Get("/graphs/g/seeds/history?format=csv");
        Assert.Contains("seed-history.csv", download.Headers["Content-Disposition"]);
        string[] rows = download.Body.TrimEnd().Split("\r\n");
        Assert.Equal(1 + (3 * 1200), rows.Length);
        const string First = "1,10,2026-01-05T10:01:00Z,improved,1,0,2,";
        Assert.Equal([First + "ann,1.5,added", First + "bo,1.5,kept", First + "old,,removed"], rows[1..4]);
    }

    [Fact]
    public void The_ranking_and_an_accounts_history_come_from_snapshots()
    {
        Publish(Snapshot(1, "ann", "bo"), Snapshot(2, "ann"), Snapshot(3, "ann") with { tracked = [new() { id = "bo", influence = 0.5 }] }, Snapshot(4, "bo"));
        Start();
        AssertJson(
            """
            {"graph":"g","sequence":4,"position":40,"time":"2026-01-05T10:04:00Z","vertices":7,"edges":9,"seeds":[{"id":"bo","gain":4}],
             "spread":{"estimate":4,"low":3,"high":5},"frozenSpread":null,"top":[{"id":"bo","influence":4}],"tracked":[]}
            """,
            Api.Get("/graphs/g/top").Json);
        AssertJson(
            """
            {"graph":"g","id":"bo","history":[{"sequence":1,"position":10,"time":"2026-01-05T10:01:00Z","influence":1,"rank":2,"gain":null},
             {"sequence":3,"position":30,"time":"2026-01-05T10:03:00Z","influence":0.5,"rank":null,"gain":null}],"next":3}
            """,
            Api.Get("/graphs/g/vertices/bo/history?limit=2").Json);
        Assert.Equal(
            "id,sequence,position,time,influence,rank,gain\r\nbo,4,40,2026-01-05T10:04:00Z,4,1,4\r\n",
            Api.Get("/graphs/g/vertices/bo/history?after=3&format=csv").Body);
        Assert.Equal("404 unknown-account", Api.Get("/graphs/g/vertices/zed/history?format=csv").Refusal);
    }

    [Fact]
    public void A_series_has_both_ends_and_even_steps_between()
    {
        Publish(Enumerable.Range(1, 101).Select(number => Snapshot(number, "ann", "bo")));
        Start();
        Assert.Equal([1, 26, 51, 76, 101], Sequences(Api.Get("/graphs/g/snapshots?points=5").Json["snapshots"]));
        var narrow = Api.Get("/graphs/g/snapshots?from=30&to=2026-01-05T10:05:00Z&top=1").Json["snapshots"];
        Assert.Equal([3, 4, 5], Sequences(narrow));
        Assert.Single(narrow![0]!["top"]!.AsArray());
        Assert.EndsWith("frozenSpread\r\n1,10,2026-01-05T10:01:00Z,7,9,1,0,2,\r\n", Api.Get("/graphs/g/snapshots?to=10&format=csv").Body);
    }

    [Fact]
    public void Graphs_show_their_state_lag_and_age()
    {
        Publish(Change(1, "ann"), Snapshot(2, "ann"), Snapshot(1, "ann") with { graph = "h" });
        var waiting = new GraphChange { graph = "g", op = Ops.Tick, ingestTime = DateTime.UtcNow.AddHours(-1) };
        Log.Append([Log.Entry(Topic.GraphChanges, "g", Log.Codec.Encode(Topic.GraphChanges, waiting))], Cancellation);
        Start();
        var alone = Api.Get("/graphs/g").Json;
        Assert.Equal(("no-worker", 1), ((string)alone["state"]!, (int)alone["lag"]!));
        Assert.InRange((double)alone["ageSeconds"]!, 3600, 4500);

        Announce(Owned());
        Api.Await("/graphs/g", graph => (string?)graph.Json["state"] == "catching-up");
        Announce(Owned() with { foldedOffset = 1, halted = new() { ["i"] = "It is too new." } });
        Api.Await("/graphs/g", graph => (string?)graph.Json["state"] == "live");
        string? revision = (string?)alone["revision"];
        AssertJson(
            $$$"""
            {"graphs":[{"graph":"g","state":"live","halted":null,"lag":0,"ageSeconds":0,"sequence":1,"snapshotSequence":2,"position":20,
             "time":"2026-01-05T10:02:00Z","vertices":7,"edges":9,"spread":{"estimate":2,"low":1,"high":3},"settings":{"k":"1"},
             "lastEventTime":null,"campaigns":[],"revision":"{{{revision}}}"}],"next":"g","writable":false}
            """,
            Api.Get("/graphs?limit=1").Json);
        Assert.Equal(
            ["h live ", "i halted It is too new."],
            Api.Get("/graphs?after=g").Json["graphs"]!.AsArray().Select(graph => $"{graph!["graph"]} {graph["state"]} {graph["halted"]}"));
    }

    [Fact]
    public void Awkward_ids_and_graph_names_stay_text_in_routes_and_CSV()
    {
        string[] ids = ["<script>", "=1+1", "https://example.org/a?b#c", "a/b", "a%2Fb", "a,\"b\"", "a+b é😀", "'; --", "..", "a\0b"];
        Publish(Snapshot(1, ids) with { graph = "x/y%" });
        Start();
        const string Graph = "/graphs/x%2Fy%25";
        Assert.Equal(ids, Api.Get(Graph + "/top").Json["top"]!.AsArray().Select(account => (string?)account!["id"]));
        foreach (var (place, id) in ids.Index())
        {
            string escaped = Uri.EscapeDataString(id);
            var account = Api.Get(Graph + (id is ".." or "a\0b" ? $"/vertices/history?id={escaped}" : $"/vertices/{escaped}/history")).Json;
            Assert.Equal((id, place + 1), ((string)account["id"]!, (int)account["history"]![0]!["rank"]!));
        }

        string[] rows = Api.Get(Graph + "/top?format=csv").Body.Split("\r\n");
        Assert.Equal(("2,'=1+1,1", "6,\"a,\"\"b\"\"\",1"), (rows[2], rows[6]));
    }

    [Fact]
    public void A_bad_parameter_is_named_and_an_unknown_graph_or_route_is_not_found()
    {
        Publish(Change(1, "ann"), Snapshot(1, "ann"));
        Start();
        string[] bad =
        [
            "seeds?at=soon", "top?at=-1", "top?format=xml", "seeds/history?limit=1001", "seeds/history?limit=0", "seeds/history?after=x",
            "seeds/history?order=up", "snapshots?points=1", "snapshots?top=101", "snapshots?from=x", "seeds/stream?after=x", "seeds/stream?snapshots=2",
        ];
        Assert.All(bad, route =>
        {
            var reply = Api.Get("/graphs/g/" + route);
            Assert.Equal("400 bad-request", reply.Refusal);
            Assert.StartsWith(route.Split('?', '=')[1] + " takes", (string?)reply.Json["detail"]);
        });
        Assert.All(
            ["", "/seeds", "/seeds/history", "/seeds/history?format=csv", "/top", "/snapshots", "/vertices/ann/history"],
            route => Assert.Equal("404 unknown-graph", Api.Get("/graphs/h" + route).Refusal));
        Assert.Equal("400 bad-request", Api.Get("/graphs/" + new string('g', 1025)).Refusal);
        Assert.Equal("404 not-found", Api.Get("/assets/absent.js").Refusal);
        Assert.Equal("405 wrong-method", Api.Get("/graphs/g/estimate").Refusal);
    }

    [Fact]
    public void It_describes_and_measures_itself()
    {
        Publish(Change(1, "ann"));
        Start();
        var paths = Api.Get("/openapi/v1.json").Json["paths"]!.AsObject();
        Assert.All(
            ["seeds", "seeds/history", "seeds/stream", "top", "snapshots", "vertices/{id}/history", "estimate", "changes"],
            route => Assert.True(paths.ContainsKey("/graphs/{graph}/" + route), route));
        foreach (string route in paths.Select(path => path.Key)
            .Where(path => path.Contains("/campaigns/", StringComparison.Ordinal)))
            Assert.Single(
                paths[route]!.AsObject().Single().Value!["parameters"]!.AsArray(), each => (string?)each!["name"] == "campaign");
        Assert.All(
            ["seeds", "seeds/stream", "top", "diff", "curve", "estimate", "vertices/{id}/explain"],
            route => Assert.True(paths.ContainsKey("/graphs/{graph}/campaigns/{campaign}/" + route), route));
        Assert.Contains("influence_projector_outputs_total", Api.Get("/metrics").Body);
    }

    [Fact]
    public void Until_it_has_caught_up_it_is_alive_but_gives_no_old_set_as_the_standing_one()
    {
        Publish(Change(1, "ann"));
        Start();
        Stop();
        Publish(Change(2, "bo"));
        Listen();
        Assert.Equal((200, 503), (Api.Get("/healthz").Status, Api.Get("/readyz").Status));
        Assert.Equal("catching-up", (string?)Api.Get("/graphs/g").Json["state"]);
        Assert.Equal("503 restoring", Api.Get("/graphs/g/seeds").Refusal);
    }
}
