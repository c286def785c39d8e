using Influence.Core.Settings;
using Influence.IndexWorker;
using Influence.Tests;

namespace Influence.Hosting.Tests;

public sealed class SettingsControlTests : SettingsTest
{
    private GraphState Logged => History.OutlineOf(Events, "g", Cancellation);

    [Theory]
    [InlineData(LogKind.Sqlite)]
    [InlineData(LogKind.Kafka)]
    public async Task Each_control_changes_the_seeds_and_its_undo_restores_them(LogKind kind)
    {
        await ServeAsync(kind);
        AwaitSeeds(Graph, "ann", "bo");

        Try("{'k':3}", "{'k':2}", "ann", "bo", "cy");
        Try("{'k':'1'}", "{'k':2}", "ann");
        Try("{'budget':10.5}", "{'budget':null}", "ann");
        Try("{'pin':{'add':['di']}}", "{'pin':{'remove':['di']}}", "ann", "di");
        Try("{'exclude':{'add':['ann'],'remove':['cy']}}", "{'exclude':{'remove':['ann']}}", "bo", "cy");

        void Try(string edit, string undo, params string[] seeds)
        {
            Assert.Equal(undo, Put(edit));
            AwaitSeeds(Graph, seeds);
            Assert.NotNull(Put(undo));
            AwaitSeeds(Graph, "ann", "bo");
        }
    }

    [Theory]
    [InlineData(LogKind.Sqlite)]
    [InlineData(LogKind.Kafka)]
    public async Task A_campaign_is_started_changed_ended_and_brought_back(LogKind kind)
    {
        await ServeAsync(kind);
        Assert.Equal(
            """202 {"graph":"g","campaign":"spring","undo":{"campaign":"spring","end":true}}""",
            Api.Put(Settings, """{"campaign":"spring"}""").Refusal);
        AwaitSeeds(Spring, "ann", "bo");
        Assert.Equal(
            "{'campaign':'spring','k':2,'budget':null,'exclude':{'remove':['ann']}}",
            Put("{'campaign':'spring','k':3,'budget':'50','exclude':{'add':['ann']}}"));
        AwaitSeeds(Spring, "bo", "cy", "di");
        AwaitSeeds(Graph, "ann", "bo");

        string? restart = Put("{'campaign':'spring','end':true}");
        Assert.Equal("{'campaign':'spring','k':3,'budget':50,'exclude':{'add':['ann']}}", restart);
        Api.Await(Graph, reply => reply.Json["campaigns"]!.AsArray().Count == 0);
        Assert.Equal("{'campaign':'spring','end':true}", Put(restart!));
        Api.Await(Graph, reply => reply.Json["campaigns"]!.AsArray().Count == 1);
        AwaitSeeds(Spring, "bo", "cy", "di");
    }

    [Theory]
    [InlineData(LogKind.Sqlite, false)]
    [InlineData(LogKind.Kafka, false)]
    [InlineData(LogKind.Sqlite, true)]
    [InlineData(LogKind.Kafka, true)]
    public async Task Edits_at_once_all_hold_beside_a_long_list(LogKind kind, bool worker)
    {
        await ServeAsync(kind, worker);
        string[] earlier = [.. Enumerable.Range(0, 150).Select(number => $"old{number}")];
        string[] added = ["ann", "bo", "with, comma", "@é"];
        Append(producer => producer.Configure("exclude", IdList.Write(earlier)));
        if (worker)
            AwaitSeeds(Graph, "ann", "bo");

        await Task.WhenAll(added.Select(id => Task.Run(() => Put($"{{'exclude':{{'add':['{id}']}}}}"), Cancellation)));
        Assert.Equal("{'exclude':{'add':['old149']}}", Put("{'exclude':{'remove':['old149']}}"));
        Assert.Equal([.. earlier[..^1], .. added], Logged.Settings.Exclude.ToHashSet());
    }

    [Fact]
    public async Task What_changes_nothing_has_no_undo_and_appends_nothing()
    {
        await ServeAsync(worker: false);
        Put("{'campaign':'spring'}");
        long before = Appended;
        Assert.Equal("""202 {"graph":"g","undo":null}""", Api.Put(Settings, """{"k":2,"budget":null}""").Refusal);
        Assert.Null(Put("{'pin':{'remove':['ann']}}"));
        Assert.Null(Put("{'campaign':'spring'}"));
        Assert.Equal(before, Appended);
    }

    [Fact]
    public async Task A_budget_is_removed_and_an_account_changes_lists_in_one_edit()
    {
        await ServeAsync(worker: false);
        Put("{'budget':12.25,'exclude':{'add':['di']}}");
        var before = Logged.Settings;
        string? undo = Put("{'budget':null,'pin':{'add':['di']},'exclude':{'remove':['di']}}");
        Assert.Equal(GraphSettings.Default with { K = 2, Pin = ["di"] }, Logged.Settings);
        Put(undo!);
        Assert.Equal(before, Logged.Settings);
    }

    [Fact]
    public async Task A_campaign_may_pin_whom_its_graph_excludes_and_goes_on_following_the_graph()
    {
        await ServeAsync(worker: false);
        Put("{'exclude':{'add':['di']}}");
        Put("{'campaign':'spring'}");
        string? undo = Put("{'campaign':'spring','pin':{'add':['di']}}");
        Assert.Equal(["di"], Logged.Campaigns["spring"].Pin);
        Put(undo!);
        Put("{'exclude':{'add':['cy']}}");
        Assert.Equal(Logged.Settings, Logged.Campaigns["spring"]);
    }

    [Fact]
    public async Task The_route_is_described()
    {
        await ServeAsync(worker: false);
        var operation = Api.Get("/openapi/v1.json").Json["paths"]!["/graphs/{graph}/settings"]!["put"]!;
        Assert.Equal("changeSettings", (string?)operation["operationId"]);
        Assert.Contains("AllowWrites", (string?)operation["summary"]);
    }
}
