using Influence.Records;
using Influence.Tests;

namespace Influence.Hosting.Tests;

public sealed class SettingsRefusalTests : SettingsTest
{
    private static readonly (string Body, string Detail)[] Bad =
    [
        ("", "must be a JSON object"),
        ("[]", "must be a JSON object"),
        ("{'k':1,'k':2}", "each key once"),
        (@"{'pin':{'add':['\ud800']}}", "must be a JSON object"),
        ("{}", "Name a setting"),
        ("{'k':3,'strategy':'degree'}", "'strategy' cannot be set here. The keys are k, budget, pin, exclude, campaign and end"),
        ("{'k':0}", "k cannot be '0'"),
        ("{'k':1001}", "k takes at most 1000 here"),
        ("{'k':2.5}", "k cannot be '2.5'"),
        ("{'k':null}", "k takes a number"),
        ("{'budget':-1}", "budget cannot be '-1'"),
        ("{'budget':'NaN'}", "budget cannot be 'NaN'"),
        ("{'pin':['ann']}", "pin takes a change such as"),
        ("{'pin':{'set':['ann']}}", "not 'set'"),
        ("{'exclude':{'add':[7]}}", "exclude.add takes ids in quotes"),
        ("{'exclude':{'remove':['']}}", "exclude.remove takes ids in quotes"),
        ("{'pin':{'add':['bo'],'remove':['bo']}}", "both adds and removes 'bo'"),
        ("{'pin':{'add':['ann','bo']}}", "Raise it, or pin fewer"),
        ("{'pin':{'add':['di']}}", "Stop excluding it first"),
        ("{'exclude':{'add':['cy']}}", "Unpin it first"),
        ("{'pin':{'add':['bo']},'exclude':{'add':['bo']}}", "Choose one of the two"),
        ("{'end':true}", "Name the campaign"),
        ("{'campaign':'a b'}", "A campaign's name has"),
        ("{'campaign':'spring','end':'yes'}", "true or false"),
        ("{'campaign':'spring','end':true,'k':1}", "takes no settings"),
        ("{'campaign':'autumn','k':0}", "k cannot be '0'"),
        ("{'campaign':'autumn','pin':{'add':['ann','bo']}}", "Raise it, or pin fewer"),
        ("{'campaign':'spring','pin':{'add':['bo']}}", "Stop excluding it first"),
    ];

    [Theory]
    [InlineData(LogKind.Sqlite)]
    [InlineData(LogKind.Kafka)]
    public async Task A_refusal_says_why_and_appends_nothing(LogKind kind)
    {
        await ServeAsync(kind, worker: false);
        Put("{'pin':{'add':['cy']},'exclude':{'add':['di']}}");
        Put("{'campaign':'spring','exclude':{'add':['bo']}}");
        long before = Appended;

        Assert.All(Bad, bad =>
        {
            var reply = Api.Put(Settings, bad.Body.Replace('\'', '"'));
            Assert.Equal("400 bad-request", reply.Refusal);
            Assert.Contains(bad.Detail, (string?)reply.Json["detail"]);
        });
        Assert.Equal("404 unknown-graph", Api.Put("/graphs/other/settings", """{"k":1}""").Refusal);
        Assert.Equal("404 unknown-graph", Api.Put("/graphs/other/settings", """{"campaign":"spring"}""").Refusal);
        Assert.Equal("404 unknown-campaign", Api.Put(Settings, """{"campaign":"autumn","end":true}""").Refusal);
        Assert.Equal("413 too-large", Api.Put(Settings, new string(' ', (1 << 20) + 1)).Refusal);
        Assert.Equal("403 foreign-origin", Api.Put(Settings, """{"k":1}""", "Origin: http://localhost:1").Refusal);
        Assert.Equal(415, Api.Send(HttpMethod.Put, Settings, """{"k":1}""", "text/plain").Status);
        Assert.Equal(before, Appended);
    }

    [Theory]
    [InlineData("pin")]
    [InlineData("exclude")]
    public async Task An_id_that_would_crowd_a_snapshot_is_refused(string list)
    {
        await ServeAsync(LogKind.Kafka, worker: false);
        string id = new('x', 500_000);
        Assert.Equal("413 too-large", Api.Put(Settings, $$"""{"{{list}}":{"add":["{{id}}"]} }""").Refusal);
    }

    [Fact]
    public async Task Settings_need_writes_to_be_allowed()
    {
        await ServeAsync(worker: false, keys: "AllowWrites=false");
        Assert.Equal("403 writes-disabled", Api.Put(Settings, """{"k":1}""").Refusal);
    }

    [Fact]
    public async Task A_graph_whose_settings_cannot_be_known_takes_no_edit()
    {
        await ServeAsync(worker: false);
        Append(producer => producer.Add(new GraphChange { graph = "g", op = "of-a-later-release" }));
        Assert.Equal("409 halted", Api.Put(Settings, """{"k":1}""").Refusal);
    }

    [Fact]
    public async Task A_PUT_counts_as_a_POST_in_the_rate_limit()
    {
        await ServeAsync(worker: false, keys: "RateLimit=10");
        Assert.Contains(429, Enumerable.Range(0, 9).Select(_ => Api.Put(Settings, "{}").Status));
    }
}
