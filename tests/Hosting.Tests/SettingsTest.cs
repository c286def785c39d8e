using Influence.Client;
using Influence.EventLog;
using Influence.Tests;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;

namespace Influence.Hosting.Tests;

/// <summary>Serves a graph of four stars with k of 2. From ann to di they reach less, and each costs 10.</summary>
public abstract class SettingsTest : HostTest, IAsyncLifetime
{
    protected const string Graph = "/graphs/g";
    protected const string Spring = Graph + "/campaigns/spring";
    protected const string Settings = Graph + "/settings";

    private TestLog? store;
    private WebApplication? app;

    protected IEventLog Events { get; private set; } = null!;

    protected ApiClient Api { get; private set; } = null!;

    protected long Appended => Events.Range(Topic.GraphChanges, 0).End;

    public ValueTask InitializeAsync() => ValueTask.CompletedTask;

    public async ValueTask DisposeAsync()
    {
        if (app is not null)
        {
            await app.StopAsync(CancellationToken.None);
            await app.DisposeAsync();
        }

        Api?.Dispose();
        store?.Dispose();
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <param name="keys">Each is Key=value.</param>
    protected async Task ServeAsync(LogKind kind = LogKind.Sqlite, bool worker = true, params string[] keys)
    {
        store = TestLog.Create(kind);
        Events = store.Open();
        Append(AddStars);
        app = Build(Add, ["AllowWrites=true", $"ReadModel={Folder.PathOf("model.db")}", .. keys]);
        app.MapInfluenceApi();
        Api = await StartAsync(app);

        void Add(InfluenceBuilder influence)
        {
            influence.AddQueryProjector().Services.AddSingleton(store.Open());
            if (worker)
                influence.AddIndexWorker();
        }
    }

    protected void Append(Action<ChangeProducer> add)
    {
        var producer = new ChangeProducer(Events, "g");
        add(producer);
        producer.Flush(Cancellation);
    }

    /// <summary>Gives the undo of an edit that must be accepted. Both are written with single quotes.</summary>
    protected string? Put(string body)
    {
        var reply = Api.Put(Settings, body.Replace('\'', '"'));
        Assert.True(reply.Status == 202, reply.Body);
        return reply.Json["undo"]?.ToJsonString().Replace('"', '\'');
    }

    protected void AwaitSeeds(string subject, params string[] ids) => Api.Await(
        subject + "/seeds",
        reply => reply.Json["seeds"]!.AsArray().Select(seed => (string)seed!["id"]!).ToHashSet().SetEquals(ids));

    private static void AddStars(ChangeProducer producer)
    {
        producer.Configure("k", "2");
        foreach (var (hub, followers) in new[] { ("ann", 16), ("bo", 8), ("cy", 4), ("di", 2) })
        {
            producer.AddVertex(hub, cost: 10);
            for (int follower = 0; follower < followers; follower++)
            {
                producer.AddVertex($"{hub}{follower}", cost: 100);
                producer.AddEdge(hub, $"{hub}{follower}", 1);
            }
        }

        producer.Tick();
    }
}
