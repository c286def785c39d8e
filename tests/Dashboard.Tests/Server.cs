using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Influence.Cli.Tests;
using Influence.Tests;

namespace Influence.Dashboard.Tests;

/// <summary>The real <c>influence serve</c> on a loopback port, with a log of its own.</summary>
public sealed partial class Server : IDisposable
{
    private const string AnyPort = "http://127.0.0.1:0";

    private readonly TemporaryFolder folder = new();
    private readonly HttpClient client = new();
    private readonly Lazy<(ToolProcess Process, string Address)> running;

    public Server() : this(token: null)
    {
    }

    internal Server(string? token = null, string? readToken = null, string address = AnyPort)
    {
        List<string> options = ["--urls", address];
        if (token is not null)
        {
            client.DefaultRequestHeaders.Authorization = new("Bearer", token);
            options.AddRange("--token", token);
        }

        if (readToken is not null)
            options.AddRange("--read-token", readToken);
        running = new(() => Start(options));
    }

    public string Address => running.Value.Address;

    /// <summary>
    /// Posts edges that always pass a message on, from one account to followers of its own.
    /// So it reaches exactly those and itself.
    /// </summary>
    public Task AddStar(string graph, string hub, int followers, string? time = null) =>
        Link(graph, hub, [.. Enumerable.Range(1, followers).Select(follower => $"{hub}-{follower}")], time: time);

    public Task Link(string graph, string source, string[] targets, double probability = 1, string? time = null) =>
        Post(graph, [.. targets.Select(target => new { op = "add-edge", source, target, probability, time })]);

    public Task Interact(string graph, string source, string time, params string[] targets) =>
        Post(graph, [.. targets.Select(target => new { op = "interact", source, target, time })]);

    public async Task Post(string graph, params object[] events)
    {
        string lines = string.Join('\n', events.Select(each => JsonSerializer.Serialize(each)));
        using var body = new StringContent(lines, Encoding.UTF8, "application/x-ndjson");
        using var answer = await client.PostAsync($"{Address}/graphs/{Uri.EscapeDataString(graph)}/changes", body);
        Assert.True(answer.IsSuccessStatusCode, await answer.Content.ReadAsStringAsync());
    }

    /// <summary>Keeps a graph changing, without changing what any account reaches, until the work is done.</summary>
    public async Task WhileChanging(string graph, Func<Task> work)
    {
        var working = work();
        for (int added = 0; !working.IsCompleted; added++)
        {
            await Post(graph, new { op = "add-vertex", id = $"bystander-{added}" });
            await Task.WhenAny(working, Task.Delay(100));
        }

        await working;
    }

    public void Configure(string graph, params string[] settings)
    {
        using var configure = new ToolProcess(["configure", "--log", folder.PathOf("log.db"), "--graph", graph, .. settings]);
        Assert.Equal(0, configure.AwaitExit());
    }

    public void Kill() => running.Value.Process.Kill();

    public void Dispose()
    {
        if (running.IsValueCreated)
            running.Value.Process.Dispose();
        client.Dispose();
        folder.Dispose();
    }

    [GeneratedRegex(@"http://127\.0\.0\.1:[1-9]\d*")]
    private static partial Regex Announced();

    private (ToolProcess, string) Start(List<string> options)
    {
        var process = new ToolProcess(["serve", "--allow-writes", "--log", folder.PathOf("log.db"), .. options]);
        try
        {
            process.Await(() => Announced().IsMatch(process.Error));
            return (process, Announced().Match(process.Error).Value);
        }
        catch
        {
            process.Dispose();
            throw;
        }
    }
}
