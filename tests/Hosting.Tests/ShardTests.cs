using System.Text.Json.Nodes;
using Influence.EventLog;
using Influence.IndexWorker;
using Influence.QueryProjector.Http;
using Influence.Records;
using Influence.Tests;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace Influence.Hosting.Tests;

public sealed class ShardTests : HostTest
{
    private const string Bearer = "Authorization: Bearer key";

    /// <summary>What the servers do with a call to a shard instead of answering it, if anything.</summary>
    private volatile RequestDelegate? fault;

    [Fact]
    public async Task Graphs_whose_shard_has_no_worker_are_named_and_hold_up_neither_other_graphs_nor_readiness()
    {
        using var test = TestLog.Create(LogKind.Sqlite, partitions: 2);
        var log = test.Open();

        // There are more than the thread pool starts with.
        int count = Environment.ProcessorCount + 4;
        for (int partition = 0; partition < 2; partition++)
        {
            foreach (string graph in Names(log, "wide", partition).Take(count))
                Begin(log, graph, shards: 2);
            Begin(log, Names(log, "plain", partition).First(), shards: 1);
        }

        using var idler = new Idler(test.Open());
        await using var app = await ServeAsync(test);
        using var api = new ApiClient(app.Urls.First());
        api.Await("/readyz");
        int home = PartitionStates.Read(log, 0, Cancellation)?.owner is null ? 1 : 0;
        string wide = Names(log, "wide", home).First();
        string plain = Names(log, "plain", home).First();
        string cause = $"shard 1, on partition {1 - home}, because no worker has its partition";

        Assert.Equal("catching-up", (string)Await(api, wide, state => (string?)state["waitsFor"] == cause)["state"]!);
        Assert.Equal(cause, StatusOf(log, wide).WaitsFor);
        Assert.Matches(
            $$"""influence_shard_awaited\{.*graph="{{wide}}",partition="{{1 - home}}",shard="1"\} 1""",
            api.Get("/metrics", Bearer).Body);
        Assert.Equal("503 busy", Estimate(api, wide).Refusal);
        Assert.Contains(cause, Estimate(api, wide).Body);

        Append(log, Edge(plain, "cy", "di"));
        Await(api, plain, state => (long)state["position"]! == 3 && (double?)state["ageSeconds"] == 0);
        api.Await("/readyz", _ => StatusOf(log, plain).Age == TimeSpan.Zero);
        Assert.Null(StatusOf(log, plain).WaitsFor);
        Assert.Equal(4, (double)Estimate(api, plain).Json["spread"]!["estimate"]!);

        idler.Dispose();
        Await(api, wide, state => state["waitsFor"] is null && (string?)state["state"] == "live" && (long)state["position"]! == 2);
        Assert.Equal(3, (double)Estimate(api, wide).Json["spread"]!["estimate"]!);
        await app.StopAsync(Cancellation);
    }

    [Fact]
    public async Task Two_workers_that_wait_for_each_others_shards_name_each_cause_and_go_on_when_it_is_gone()
    {
        using var test = TestLog.Create(LogKind.Sqlite, partitions: 2);
        var log = test.Open();
        await using var one = await ServeAsync(test);
        await using var other = await ServeAsync(test);
        using var api = new ApiClient(one.Urls.First());
        api.Await("/readyz", _ => Addresses(log).Distinct().Count() == 2);
        string[] graphs = [Names(log, "wide", 0).First(), Names(log, "wide", 1).First()];

        fault = Answer(401, "text/plain", []);
        Array.ForEach(graphs, graph => Begin(log, graph, shards: 2));
        AwaitCause("refuses this one's token");
        fault = Answer(200, Worker.ShardCallType, []);
        AwaitCause("cannot be reached");
        if (LongTests.AreWanted)
        {
            fault = context => Task.Delay(Timeout.Infinite, context.RequestAborted);
            AwaitCause("does not answer");
        }

        fault = null;

        foreach (string graph in graphs)
        {
            Await(api, graph, state => state["waitsFor"] is null && (long)state["position"]! == 2);
            Assert.Equal(3, (double)Estimate(api, graph).Json["spread"]!["estimate"]!);
        }

        await Task.WhenAll(one.StopAsync(Cancellation), other.StopAsync(Cancellation));

        void AwaitCause(string cause) =>
            api.Await("/readyz", _ => graphs.All(graph => StatusOf(log, graph).WaitsFor?.Contains(cause) == true));
    }

    [Fact]
    public async Task A_worker_without_an_address_takes_calls_only_with_the_token_in_the_log_and_survives_malformed_ones()
    {
        using var test = TestLog.Create(LogKind.Sqlite, partitions: 2);
        var log = test.Open();
        Begin(log, "g", shards: 2);
        await using var app = Build(influence => influence.AddIndexWorker().Services.AddSingleton(log));
        using var own = await StartAsync(app);
        var local = app.Services.GetRequiredService<LocalWorker>();
        Assert.True(SpinWait.SpinUntil(() => local.IsReady, TimeSpan.FromMinutes(1)));
        PartitionState state = PartitionStates.Read(log, 0, Cancellation)!;
        string[] note = state.outputOffsets.Keys.Single(key => key.StartsWith("@shard-endpoint/", StringComparison.Ordinal)).Split('/', 3);
        string bearer = $"Authorization: Bearer {note[1]}";
        using var api = new ApiClient(note[2]);

        Assert.Null(state.address);
        Assert.StartsWith("http://127.0.0.1:", note[2]);
        Assert.Equal("401 unauthorized", api.Post("/shards/0", [], Worker.ShardCallType).Refusal);
        Assert.Equal("401 unauthorized", api.Post("/shards/0", [], Worker.ShardCallType, Bearer).Refusal);
        Assert.Equal("404 not-found", api.Post("/graphs/g/estimate", "{}", bearer).Refusal);
        Assert.Equal("405 wrong-method", api.Get("/shards/0", bearer).Refusal);
        Assert.Equal("415 wrong-content-type", api.Post("/shards/0", "{}", bearer).Refusal);
        Assert.Equal("409 not-owned", api.Post("/shards/2", [], Worker.ShardCallType, bearer).Refusal);
        byte[] tooLarge = new byte[(8 << 20) + 1];
        Assert.Equal("413 too-large", api.Post("/shards/0", tooLarge, Worker.ShardCallType, bearer, "Expect: 100-continue").Refusal);

        // Each has a whole envelope for the live graph or a piece of one, and junk after it. None may count as done.
        var random = new Random(1);
        for (int call = 0; call < 60; call++)
        {
            byte[] envelope = [1, 0, 0, 0, 1, (byte)'g', .. Guid.NewGuid().ToByteArray(), 1, 0, 0, 0, 0, 0, 0, 0, (byte)(call % 12)];
            byte[] junk = [.. envelope.Take(call < 24 ? envelope.Length : random.Next(envelope.Length - 4)), .. Junk(random)];
            Reply reply = api.Post($"/shards/{call / 12 % 2}", junk, Worker.ShardCallType, bearer);
            Assert.Equal(200, reply.Status);
            Assert.NotEqual('\0', reply.Body[0]);
        }

        Append(log, Edge("g", "cy", "di"));
        Assert.True(SpinWait.SpinUntil(() => StatusOf(log, "g").Position == 3, TimeSpan.FromMinutes(1)));
        Assert.Equal(4, StatusOf(log, "g").LastResult!.spread.estimate);
        await app.StopAsync(Cancellation);

        static byte[] Junk(Random random) => [.. Enumerable.Range(0, random.Next(4)).Select(_ => (byte)random.Next(256))];
    }

    private static IEnumerable<string> Names(IEventLog log, string stem, int partition) =>
        Enumerable.Range(0, 10_000).Select(number => $"{stem}-{number}").Where(name => log.PartitionOf(name) == partition);

    private static IEnumerable<string> Addresses(IEventLog log) =>
        Enumerable.Range(0, 2).Select(partition => PartitionStates.Read(log, partition, Cancellation)?.address).OfType<string>();

    private static GraphChange Edge(string graph, string source, string target) =>
        new() { graph = graph, op = Ops.AddEdge, source = source, target = target, probability = 1, ingestTime = DateTime.UtcNow };

    private static void Begin(IEventLog log, string graph, int shards) => Append(
        log,
        new GraphChange { graph = graph, op = Ops.Configure, settings = new() { ["k"] = "1", ["rate"] = "2", ["shards"] = $"{shards}" } },
        Edge(graph, "ann", "bo"),
        Edge(graph, "bo", "cy"),
        new GraphChange { graph = graph, op = Ops.Tick });

    private static void Append(IEventLog log, params GraphChange[] changes) => log.Append(
        [.. changes.Select(change => log.Entry(Topic.GraphChanges, change.graph, log.Codec.Encode(Topic.GraphChanges, change)))],
        Cancellation);

    private static GraphStatus StatusOf(IEventLog log, string graph) =>
        new LogStatus(log, TimeProvider.System).Of(log.PartitionOf(graph), Cancellation).Graphs.Single(each => each.Graph == graph);

    private static Reply Estimate(ApiClient api, string graph) => api.Post($"/graphs/{graph}/estimate", """{"ids":["ann"]}""", Bearer);

    private static JsonNode Await(ApiClient api, string graph, Func<JsonNode, bool> condition)
    {
        api.Await("/healthz", _ => api.Get($"/graphs/{graph}", Bearer) is { Status: 200 } reply && condition(reply.Json));
        return api.Get($"/graphs/{graph}", Bearer).Json;
    }

    private static RequestDelegate Answer(int status, string type, byte[] body) => context =>
    {
        context.Response.StatusCode = status;
        context.Response.ContentType = type;
        return context.Response.Body.WriteAsync(body).AsTask();
    };

    private async Task<WebApplication> ServeAsync(TestLog test)
    {
        var builder = DedicatedServer.CreateBuilder(new ServerOptions("http://127.0.0.1:0") { Token = "key" });
        builder.Services.AddSingleton(test.Open()).AddInfluenceStream(new ConfigurationManager()).AddIndexWorker().AddQueryProjector();
        builder.Services.Configure<InfluenceOptions>(options => options.ReadModel = Folder.PathOf($"{Guid.NewGuid():N}.db"));
        var app = builder.Build();
        app.Use((context, next) => (context.Request.Path.StartsWithSegments("/shards") ? fault ?? next : next)(context));
        await DedicatedServer.StartAsync(app);
        return app;
    }

    /// <summary>Has its share of the partitions, and does nothing with them.</summary>
    private sealed class Idler : IPartitionOwner, IDisposable
    {
        private readonly Thread thread;
        private volatile bool hasPartition;
        private volatile bool leaves;

        public Idler(IEventLog log)
        {
            thread = new Thread(() =>
            {
                using var membership = log.Join(this);
                while (!leaves)
                    membership.Poll(TimeSpan.FromMilliseconds(20));
            });
            thread.Start();
            SpinWait.SpinUntil(() => hasPartition, TimeSpan.FromMinutes(1));
        }

        public void Granted(IPartitionLease lease) => hasPartition = true;

        public void Revoked(IPartitionLease lease)
        {
        }

        public void Dispose()
        {
            leaves = true;
            thread.Join();
        }
    }
}
