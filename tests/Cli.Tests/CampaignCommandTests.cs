namespace Influence.Cli.Tests;

public sealed class CampaignCommandTests : ToolTest
{
    public CampaignCommandTests() =>
        Succeed("ingest", Feed("a b / a c / a d / e f"), "--k", "1", "--probability", "uniform:1", "--log", Log);

    [Fact]
    public void A_campaign_is_started_listed_replayed_verified_and_ended()
    {
        Succeed("configure", "--campaign", "spring", "--k", "2", "--log", Log);
        Succeed("worker", "--until-end", "--log", Log);

        Assert.Equal(["spring"], Campaigns());
        var replayed = Succeed("replay", "--campaign", "spring", "--json", "--log", Log).Json;
        Assert.Equal(["a", "e"], Seeds(replayed));
        Assert.Equal("spring", (string?)replayed["campaign"]);
        Assert.Equal(["a"], Seeds(Succeed("replay", "--json", "--log", Log).Json));
        var whatIf = Succeed("replay", "--campaign", "spring", "--k", "1", "--pin", "e", "--json", "--log", Log).Json;
        Assert.Equal(["e"], Seeds(whatIf));

        Succeed("configure", "--campaign", "spring", "--end", "--log", Log);
        Succeed("worker", "--until-end", "--log", Log);

        Assert.Empty(Campaigns());
        Assert.Equal(2, (int)Succeed("replay", "--verify", "--json", "--log", Log).Json["campaignSnapshots"]!);
    }

    [Fact]
    public void A_rescue_ends_a_campaign()
    {
        Succeed("configure", "--campaign", "spring", "--log", Log);
        Succeed("worker", "--until-end", "--log", Log);

        Succeed("rescue", "--campaign", "spring", "--end", "--log", Log);
        Succeed("worker", "--until-end", "--log", Log);

        Assert.Empty(Campaigns());
    }

    [Theory]
    [InlineData("configure --campaign x --model lt", "--model cannot go with --campaign")]
    [InlineData("configure --campaign a/b --k 2", "--campaign takes a name of 1 to 64")]
    [InlineData("configure --end", "--end needs --campaign")]
    [InlineData("configure --campaign priced --end --k 2", "--k cannot go with --end")]
    [InlineData("configure --campaign typo --end", "no campaign called 'typo'")]
    [InlineData("configure --campaign x --pin a,e", "--pin names 2 accounts")]
    [InlineData("configure --strategy family-mia", "The campaign 'priced' cannot go on")]
    [InlineData("rescue --campaign priced", "Give --end")]
    [InlineData("rescue --campaign typo --k 2", "no campaign 'typo'")]
    public void What_cannot_work_is_refused_with_its_reason(string command, string reason)
    {
        Succeed("configure", "--campaign", "priced", "--budget", "3", "--log", Log);

        Assert.Contains(reason, Refused([.. command.Split(' '), "--log", Log]));
    }

    private IEnumerable<string?> Campaigns() =>
        Succeed("status", "--json", "--log", Log).Json["graphs"]![0]!["campaigns"]!.AsArray()
            .Select(each => (string?)each!["campaign"]);
}
