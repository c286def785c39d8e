using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace Influence.Hosting.Tests;

public sealed class ReadTokenTests : SettingsTest
{
    private const string Reader = "Authorization: Bearer look";
    private const string Writer = "Authorization: Bearer key";
    private const string Ids = """{"ids":["di"]}""";

    private static readonly string[] Tokens = ["Token=key", "ReadToken=look"];

    [Fact]
    public async Task The_read_token_reads_and_asks_but_does_not_write()
    {
        await ServeAsync(keys: Tokens);
        Assert.Equal(202, Api.Put(Settings, """{"campaign":"spring"}""", Writer).Status);
        AwaitEstimate(Graph);
        AwaitEstimate(Spring);

        Assert.Contains("\"writable\":false", Api.Get("/graphs", Reader).Body, StringComparison.Ordinal);
        Assert.Contains("\"writable\":true", Api.Get("/graphs", Writer).Body, StringComparison.Ordinal);
        Assert.Equal(200, Api.Get(Graph + "/vertices/di/explain", Reader).Status);
        Assert.Equal("403 read-only", Api.Put(Settings, """{"k":1}""", Reader).Refusal);
        Assert.Equal("403 read-only", Api.Post(Graph + "/changes", """{"op":"add-vertex","id":"x"}""", Reader).Refusal);
        Assert.Equal("403 read-only", Api.Post("/graphs/estimate/changes?/estimate", "{}", Reader).Refusal);
        Assert.Equal("403 read-only", Api.Post("/shards/0", "{}", Reader).Refusal);
        Assert.Equal("415 wrong-content-type", Api.Post("/shards/0", "{}", Writer).Refusal);
        Assert.Equal("401 unauthorized", Api.Get("/graphs", "Authorization: Bearer other").Refusal);
        Assert.Equal("401 unauthorized", Api.Put(Settings, """{"k":1}""").Refusal);
    }

    [Fact]
    public async Task A_reader_is_answered_by_a_worker_that_knows_only_the_full_token()
    {
        await ServeAsync(worker: false, keys: Tokens);
        await using var worker = Build(influence => influence.AddIndexWorker().Services.AddSingleton(Events), "Token=key");
        worker.MapInfluenceApi();
        await worker.StartAsync(Cancellation);
        AwaitEstimate(Graph);
        await worker.StopAsync(Cancellation);
    }

    [Theory]
    [InlineData("ReadToken needs Token", "ReadToken=look")]
    [InlineData("ReadToken must differ from Token", "ReadToken=key", "Token=key")]
    [InlineData("ReadToken takes ASCII", "ReadToken=a b", "Token=key")]
    public async Task A_read_token_that_cannot_work_is_refused_at_the_start(string fault, params string[] keys)
    {
        await using var app = Build(influence => influence.AddIndexWorker(), keys);
        var refusal = await Assert.ThrowsAsync<OptionsValidationException>(() => app.StartAsync(Cancellation));
        Assert.StartsWith(fault, Assert.Single(refusal.Failures));
    }

    private void AwaitEstimate(string subject) => Assert.True(SpinWait.SpinUntil(
        () =>
        {
            Thread.Sleep(50);
            return Api.Post(subject + "/estimate", Ids, Reader).Status == 200;
        },
        TimeSpan.FromMinutes(1)));
}
