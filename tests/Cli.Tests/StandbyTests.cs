using System.Text.RegularExpressions;
using Influence.EventLog;
using Influence.Tests;

namespace Influence.Cli.Tests;

public sealed class StandbyTests : ToolTest
{
    [Fact]
    public void A_standby_says_when_it_is_warm_and_after_SIGKILL_of_the_owner_folds_only_what_is_new()
    {
        Assert.SkipUnless(SlowTests.AreWanted, SlowTests.LeftOut);
        using var test = TestLog.Create(LogKind.Sqlite);
        Succeed(["ingest", Generated(), .. On(test)]);
        IEventLog log = test.Open();
        string[] work = ["worker", "--session-timeout-ms", "1500", .. On(test)];
        using var owner = new ToolProcess(work);
        owner.Await(() => PartitionStates.Read(log, 0, Cancellation)?.foldedOffset == End());
        using var standby = new ToolProcess([.. work, "--standby", "--urls", "http://127.0.0.1:0"]);
        standby.AwaitNote("This standby is warm. Other workers' graphs kept warm: 1. Left out: 0.");
        string address = Regex.Match(standby.Error, @"http://127\.0\.0\.1:\d+").Value;
        string metrics = Metrics();
        Assert.Equal(("1", "1", "0"), (Value("standby_warm"), Value("standby_graphs_warm"), Value("standby_graphs_cold")));
        Assert.Equal(("", ""), (Value("lag"), Value("graphs_halted")));

        owner.Kill();
        standby.AwaitNote("Took over partition 0.");
        long followed = End();
        Succeed(["configure", "--k", "4", .. On(test)]);
        standby.Await(() => PartitionStates.Read(log, 0, Cancellation)!.foldedOffset == End());
        metrics = Metrics();
        Assert.Equal($"{End() - followed}", Value("changes_total"));
        Assert.Equal(0, standby.Terminate());
        Succeed(["replay", "--verify", .. On(test)]);

        long End() => log.Range(Topic.GraphChanges, 0).End;

        string Metrics()
        {
            using var client = new HttpClient();
            return client.GetStringAsync($"{address}/metrics", Cancellation).GetAwaiter().GetResult();
        }

        string Value(string name) =>
            Regex.Match(metrics, $@"^influence_{name}(\{{.*\}})? (\S+)", RegexOptions.Multiline).Groups[2].Value;
    }
}
