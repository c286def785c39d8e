using System.Text.RegularExpressions;

namespace Influence.Dashboard.Tests;

/// <summary>Going back in time.</summary>
public sealed class MomentTests(Chromium chromium, Server server) : PageTest(chromium, server)
{
    [Fact]
    public async Task The_slider_goes_back_by_keyboard_and_stays_there_as_the_graph_moves()
    {
        await Show("timed", "ann", 1, "2026-01-05T10:00:00Z");
        await Server.AddStar("timed", "bo", 4, "2026-01-06T10:00:00Z");
        await Expect(Page.Locator("#reach")).ToHaveTextAsync("7.0");

        await Page.GetByRole(AriaRole.Slider).PressAsync("Home");
        await Expect(Seeds).ToHaveTextAsync(["ann"]);
        await Server.AddStar("timed", "cy", 9, "2026-01-07T10:00:00Z");
        await Expect(Page.Locator("#changes")).ToContainTextAsync("cy entered");
        await Expect(Seeds).ToHaveTextAsync(["ann"]);
        await Expect(Page.GetByRole(AriaRole.Slider)).ToHaveAttributeAsync("aria-valuetext", "5 Jan 2026, 10:00:00 UTC");
        Assert.DoesNotContain("cy", (await Download("#seeds-csv")).Text, StringComparison.Ordinal);

        await Page.GetByRole(AriaRole.Slider).PressAsync("Tab");
        await Page.Keyboard.PressAsync("Enter");
        await Expect(Seeds).ToHaveTextAsync(["cy", "bo", "ann"]);
    }

    [Fact]
    public async Task Two_moments_at_one_position_each_have_their_own_seeds()
    {
        await Server.AddStar("shared", "flo", 2);
        await Show("shared", "ann", 4);
        Server.Configure("shared", "--k", "1");
        await Expect(Seeds).ToHaveTextAsync(["ann"]);
        Server.Configure("shared", "--pin", "flo");
        await Expect(Seeds).ToHaveTextAsync(["flo"]);

        await Page.GetByRole(AriaRole.Slider).PressAsync("ArrowLeft");

        await Expect(Seeds).ToHaveTextAsync(["ann"]);
        await Expect(Page.Locator("#turnover")).ToContainTextAsync("flo left");
        Assert.Equal("\uFEFFrank,id,gain\r\n1,ann,5\r\n", (await Download("#seeds-csv")).Text);

        await Seeds.First.Locator("..").PressAsync("Enter");
        await Expect(Page.Locator("#explanation .caveat"))
            .ToContainTextAsync("it was a seed, and added 5.0. What follows is as of now.");
        await Expect(Page.Locator("#explanation .summary")).ToContainTextAsync("ann is not a seed");
    }

    [Fact]
    public async Task The_address_brings_back_the_moment()
    {
        await ShowPast(Server, "addressed");
        await Expect(Page).ToHaveURLAsync(new Regex(@"\?graph=addressed&snapshot=\d+$"));

        await Page.ReloadAsync();

        await Expect(Seeds).ToHaveTextAsync(["ann", "bo"]);
        await Page.Locator("#latest").PressAsync("Enter");
        await Expect(Page).ToHaveURLAsync($"{Server.Address}/?graph=addressed");
    }

    [Fact]
    public async Task Erased_accounts_leave_a_past_moment_and_keep_their_own_figures()
    {
        await ShowPast(Server, "erased");
        await Seeds.First.ClickAsync();
        await Expect(Page.Locator("#explanation")).ToContainTextAsync("Alone it reaches");
        await Button("Start from our seeds").ClickAsync();

        await Server.Post("erased", new { op = "erase", id = "ann" }, new { op = "erase", id = "bo" });

        await Expect(Seeds).ToHaveTextAsync(["[erased]", "[erased]"]);
        await Expect(Page.Locator("#seeds tbody .figure")).ToHaveTextAsync(["4.0", "3.0"]);
        await Expect(Page.Locator("bdi[title=ann], bdi[title=bo]")).ToHaveCountAsync(0);
        await Expect(Page.Locator("#leaders-chart .legend")).Not.ToContainTextAsync("[erased]");
        await Expect(Page.Locator("#ids")).ToHaveValueAsync("");
    }

    [Fact]
    public async Task A_past_moment_does_not_outlive_its_log()
    {
        using var first = new Server();
        await ShowPast(first, "restarted");
        first.Kill();

        using var second = new Server(address: first.Address);
        await second.AddStar("restarted", "zed", 1);

        await Expect(Seeds).ToHaveTextAsync(["zed"]);
        await Expect(Page.Locator("bdi[title=ann], bdi[title=bo], bdi[title=cy]")).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task Two_dates_are_compared_by_keyboard()
    {
        await Server.AddStar("compared", "bo", 20, "2026-01-05T10:00:00Z");
        await Show("compared", "ann", 30, "2026-01-05T10:00:00Z");
        Server.Configure("compared", "--k", "1");
        await Expect(Seeds).ToHaveTextAsync(["ann"]);
        await Server.AddStar("compared", "bo", 40, "2026-01-07T10:00:00Z");
        var unfollows = Enumerable.Range(1, 10).Select(n => new { op = "remove-edge", source = "ann", target = $"ann-{n}" });
        await Server.Post("compared", [.. unfollows]);
        await Expect(Page.Locator("#leaders-chart .legend")).ToContainTextAsync("bo41.0ann21.0");

        await Server.WhileChanging("compared", async () =>
        {
            await Enter("#compare-from", "2026-01-06T00:00");

            await Expect(Page.Locator("#comparison .entered li")).ToHaveTextAsync(["bo"]);
            await Expect(Page.Locator("#comparison .left li")).ToHaveTextAsync(["ann"]);
            await Expect(Page.Locator("#comparison .rose li")).ToContainTextAsync(["bo +"]);
            await Expect(Page.Locator("#comparison .fell li")).ToContainTextAsync(["ann −"]);
        });
    }

    /// <summary>Leaves the page at the first moment, when the seeds were ann and bo. Since then cy has come.</summary>
    private async Task ShowPast(Server at, string graph)
    {
        (string From, string To)[] edges = [("ann", "a1"), ("ann", "a2"), ("ann", "a3"), ("bo", "b1"), ("bo", "b2")];
        await at.Post(graph, [.. edges.Select(Certain)]);
        await Page.GotoAsync($"{at.Address}/?graph={graph}");
        await Expect(Seeds).ToHaveTextAsync(["ann", "bo"]);
        await at.AddStar(graph, "cy", 9);
        await Expect(Seeds).ToHaveTextAsync(["cy", "ann", "bo"]);
        await Page.GetByRole(AriaRole.Slider).PressAsync("Home");
        await Expect(Seeds).ToHaveTextAsync(["ann", "bo"]);

        static object Certain((string From, string To) edge) =>
            new { op = "add-edge", source = edge.From, target = edge.To, probability = 1 };
    }
}
