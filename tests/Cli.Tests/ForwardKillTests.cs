using System.Collections.Concurrent;
using Influence.Tests;

namespace Influence.Cli.Tests;

public sealed class ForwardKillTests : ToolTest
{
    private const int Kills = 6;
    private static readonly string Secret = $"whsec_{Convert.ToBase64String("the key of the kill test"u8)}";

    [Theory]
    [InlineData(LogKind.Sqlite)]
    [InlineData(LogKind.Kafka)]
    public void Kills_while_a_receiver_fails_and_stalls_repeat_only_the_change_on_its_way(LogKind kind)
    {
        Assert.SkipUnless(SlowTests.AreWanted, SlowTests.LeftOut);
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It needs signals.");
        using var test = TestLog.Create(kind);
        Succeed(["run", Generated(), "--k", "5", "--rate", "2", "--min-gain", "0", "--every", "20", .. On(test)]);
        string[] expected = Succeed(["watch", "--from-start", "--until-end", "--json", .. On(test)]).Lines;
        Assert.True(expected.Length > 4 * Kills, $"There are only {expected.Length} changes.");

        // Each life of the forwarder gets a few answers. It dies after the last, or while it waits for that.
        string[][] lives =
        [
            ["200", LoopbackReceiver.Stall],
            ["200", "500", "200", "503\nRetry-After: 600"],
            [LoopbackReceiver.Stall, "200", "200", "200"],
            ["200", LoopbackReceiver.HangUp],
            ["429\nRetry-After: 1", "200", LoopbackReceiver.Stall],
            ["200", "200"],
        ];
        var script = new ConcurrentQueue<string>();
        var answers = new List<string>();
        string afterScript = LoopbackReceiver.Stall;
        using var receiver = new LoopbackReceiver(_ =>
        {
            answers.Add(script.TryDequeue(out string? next) ? next : Volatile.Read(ref afterScript));
            return answers[^1];
        });
        string[] forward =
            ["forward", receiver.Url, "--from-start", "--webhook-secret", Secret, "--timeout-ms", "2000", .. On(test)];
        foreach (string[] life in lives)
        {
            Array.ForEach(life, script.Enqueue);
            using var process = new ToolProcess(forward);
            process.Await(() => script.IsEmpty, everyMs: 1);
            process.Kill();
            Assert.DoesNotContain("private", process.Error);
        }

        Volatile.Write(ref afterScript, "200");
        Succeed([.. forward, "--until-end"]);

        var posts = receiver.Requests;
        Assert.Equal(expected, posts.DistinctBy(post => post.Id).Select(post => post.Text));
        Assert.All(posts, post => Assert.True(post.IsSignedWith(Secret)));
        var turns = posts.Zip(posts.Skip(1), answers)
            .Select(turn => (Step: turn.Second.Sequence - turn.First.Sequence, Answer: turn.Third));
        Assert.All(turns, turn => Assert.InRange(turn.Step, 0, turn.Answer == "200" ? 1 : 0));
        Assert.InRange(turns.Count(turn => turn is (0, "200")), 0, Kills);
        Assert.Equal("Delivered 0 changes.\n", Succeed([.. forward, "--until-end"]).Output);
    }
}
