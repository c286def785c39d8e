using System.Text;
using Influence.EventLog;
using Influence.Tests;
using Microsoft.Extensions.Logging.Abstractions;

namespace Influence.Cli.Tests;

public sealed class ForwardTests : ToolTest
{
    private static readonly string Secret = $"whsec_{Convert.ToBase64String("a key of twenty-four bytes"u8)}";

    private string[] Past => ["--from-start", "--until-end", "--log", Log];

    [Fact]
    public void A_webhook_gets_what_watch_prints_and_neither_the_terminal_nor_the_log_gets_its_secrets()
    {
        Run("sport", "--log", Log, "--partitions", "3");
        Run("news", "--log", Log);
        using var receiver = LoopbackReceiver.Answering("500");
        Variables["INFLUENCE_TO_URL"] = receiver.Url.Replace("://", "://ann:private-word@", StringComparison.Ordinal);
        Variables["INFLUENCE_WEBHOOK_SECRET"] = Secret;
        Variables["INFLUENCE_FORMAT"] = "edges";

        var outcome = Succeed(["forward", "--all-graphs", .. Past]);

        string[] watched = Succeed(["watch", "--all-graphs", "--json", .. Past]).Lines;
        Assert.Equal(watched.Order(), receiver.Requests.Skip(1).Select(post => post.Text).Order());
        Assert.All(receiver.Requests, post => Assert.True(post.IsSignedWith(Secret)));
        Assert.Equal($"Delivered {watched.Length} changes.\n", outcome.Output);
        Assert.StartsWith($"Forwarding to {receiver.Origin} (signed), as 'webhook-", outcome.Error);
        string stored = string.Concat(Directory.GetFiles(Folder.Root, "log.db*").Select(File.ReadAllText));
        Assert.Contains("forward:webhook-", stored);
        Assert.All(["private", Secret[6..]], secret => Assert.DoesNotContain(secret, outcome.Error + stored));
    }

    [Fact]
    public void A_receiver_that_keeps_failing_fails_the_command_and_shows_in_the_status_until_it_recovers()
    {
        Run("default", "--log", Log);
        using var failing = new LoopbackReceiver(post => post.Sequence == 1 ? "200" : "503");
        using var moved = LoopbackReceiver.Answering();
        int changes = Succeed(["watch", "--json", .. Past]).Lines.Length;

        var outcome = Call(["forward", failing.Url, "--name", "crm", "--give-up-after", "0.1s", .. Past]);

        Assert.Equal(1, outcome.Code);
        Assert.Matches("Gave up. 'crm' has not taken change 2 of 'default' since .* 503.*--skip-change 2", outcome.Error);
        Assert.Contains("'crm' has not taken change 2 of 'default'. It answered 503.", Succeed("status", "--log", Log).Output);
        var status = Succeed("status", "--json", "--log", Log).Json["receivers"]![0]!;
        Assert.Equal((1, changes - 1), ((int)status["sequence"]!, (int)status["waiting"]!));

        string[] signed = ["--webhook-secret-file", Folder.Write("secret.txt", $"{Secret}\n")];
        Succeed(["forward", moved.Url, "--name", "crm", "--format", "slack", .. signed, .. Past]);
        Assert.StartsWith("New seeds for default: change 2,", (string?)moved.Requests[0].Json["text"]);
        Assert.True(moved.Requests[0].IsSignedWith(Secret));
        Assert.Matches($@"crm +default +- +{changes} +0 +0 +-\n$", Succeed("status", "--log", Log).Output);

        var forgetting = Succeed("forward", moved.Url, "--name", "crm", "--forget", "--log", Log);
        Assert.Equal("Dropped 1 place of 'crm'.\n", forgetting.Output);
        Assert.DoesNotContain("crm", Succeed("status", "--log", Log).Output);
    }

    [Fact]
    public void A_campaigns_changes_arrive_with_its_name_and_those_of_the_accounts()
    {
        Succeed("ingest", Feed("a b / a c / d e"), "--k", "1", "--log", Log);
        Succeed("ingest", Feed("""{"op":"add-vertex","id":"d","name":"Dee"}"""), "--log", Log);
        Succeed("configure", "--campaign", "spring", "--exclude", "a", "--log", Log);
        Succeed("worker", "--until-end", "--log", Log);
        using var receiver = LoopbackReceiver.Answering();

        Succeed(["forward", receiver.Url, "--campaign", "spring", .. Past]);

        var change = Assert.Single(receiver.Requests).Json;
        Assert.Equal(("spring", "Dee"), ((string?)change["campaign"], (string?)change["seeds"]![0]!["name"]));
        Assert.Contains("campaign called 'sprnig'", Succeed(["forward", receiver.Url, "--campaign", "sprnig", .. Past]).Error);
    }

    [Fact]
    public void An_account_that_was_erased_since_a_failure_is_not_delivered()
    {
        Succeed("run", Feed("ann b / ann c"), "--k", "1", "--log", Log);
        using var receiver = LoopbackReceiver.Answering("410");
        Assert.Equal(1, Call(["forward", receiver.Url, .. Past]).Code);
        Succeed("erase", "ann", "--log", Log);
        Succeed("worker", "--until-end", "--log", Log);

        Succeed(["forward", receiver.Url, .. Past]);

        Assert.Equal([["ann"], ["[erased]"]], receiver.Requests.Take(2).Select(post => Seeds(post.Json)));
        Assert.All(receiver.Requests.Skip(1), post => Assert.DoesNotContain("ann", post.Text));
    }

    [Fact]
    public void It_rides_out_an_outage_of_the_log_and_ends_well_on_a_signal()
    {
        Assert.SkipUnless(SlowTests.AreWanted, SlowTests.LeftOut);
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It needs signals.");
        using var test = TestLog.OnMock();
        Run("default", On(test));
        int changes = Succeed(["watch", "--from-start", "--until-end", "--json", .. On(test)]).Lines.Length;
        using var receiver = new LoopbackReceiver(post =>
        {
            if (post.Sequence == 2)
                test.Mock!.Stop();
            return "200";
        });
        using var process = new ToolProcess(
            ["forward", receiver.Url, "--from-start", "-X", "message.timeout.ms=1000", .. On(test)]);

        process.AwaitNote("Waiting for the log");
        test.Mock!.Start();
        process.Await(() => receiver.Requests.Count >= changes);

        Assert.Equal(0, process.Terminate());
        Assert.Equal(Enumerable.Range(1, changes), receiver.Requests.Select(post => (int)post.Sequence));
    }

    [Fact]
    public void A_topic_gets_plain_JSON_under_the_graphs_name()
    {
        const short ProduceRequest = 0;
        using var cluster = TestLog.OnMock();
        cluster.Mock!.CreateTopic("seeds", 3);
        cluster.Mock.FailRequests(ProduceRequest, Confluent.Kafka.ErrorCode.TopicAuthorizationFailed);
        Run("sport", "--log", Log);
        Run("news", "--log", Log);
        string[] forward = ["forward", "--all-graphs", "--to-cluster", cluster.Options.Address, .. Past, "--to-topic"];

        Assert.Contains("needs the right Write on the topic seeds", Succeed([.. forward, "seeds"]).Error);

        using var topic = new SourceTopic("seeds", cluster.Options, NullLogger.Instance);
        List<SourceRecord> records = [];
        while (!topic.ReachedEnd)
            records.AddRange(topic.Poll(TimeSpan.FromMilliseconds(100)));
        Assert.All(["sport", "news"], graph => Assert.Equal(
            Succeed(["watch", "--json", "--graph", graph, .. Past]).Lines,
            records.Where(record => Encoding.UTF8.GetString(record.Key!) == graph)
                .Select(record => Encoding.UTF8.GetString(record.Value!))));
        Assert.Contains("one of a log's own topics", Refused([.. forward, "graph-changes"]));
        cluster.Mock.CreateTopic("theirs-partition-states", 1);
        Assert.Contains("one of a log's own topics", Refused([.. forward, "theirs-sources"]));
    }

    [Theory]
    [InlineData("", "needs one receiver")]
    [InlineData("URL URL", "needs one receiver")]
    [InlineData("URL --to-topic seeds", "needs one receiver")]
    [InlineData("/private/path", "has the form https://")]
    [InlineData("ftp://127.0.0.1/private", "has the form https://")]
    [InlineData("--webhook=URL", "no option --webhook.")]
    [InlineData("URL --format URL", "--format takes json or slack")]
    [InlineData("URL --name URL", "--name takes")]
    [InlineData("URL --webhook-secret private", "whsec_")]
    [InlineData("URL --webhook-secret-file whsec_private", "no file that can be read")]
    [InlineData("URL --give-up-after soon", "--give-up-after takes")]
    [InlineData("URL --campaign a:b", "--campaign")]
    [InlineData("URL --all-graphs --graph a", "cannot go with --all-graphs")]
    [InlineData("URL --all-graphs --skip-change 3", "needs one graph")]
    [InlineData("URL --until-end", "no log")]
    [InlineData("--to-topic URL", "--to-topic takes a name")]
    [InlineData("--to-topic seeds", "needs --to-cluster")]
    [InlineData("--to-topic seeds --format slack", "cannot go with --to-topic")]
    public void Bad_usage_is_explained_without_repeating_a_secret(string line, string explanation)
    {
        using var receiver = LoopbackReceiver.Answering();
        string[] args = line.Replace("URL", receiver.Url, StringComparison.Ordinal)
            .Split(' ', StringSplitOptions.RemoveEmptyEntries);

        string complaint = Refused(["forward", .. args, "--log", Log]);

        Assert.Contains(explanation, complaint);
        Assert.DoesNotContain("private", complaint);
        Assert.False(File.Exists(Log));
    }

    private void Run(string graph, params string[] log) =>
        Succeed(["run", Generated(changes: 400), "--graph", graph, "--k", "3", "--rate", "2", "--every", "50", .. log]);
}
