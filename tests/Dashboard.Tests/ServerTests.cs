namespace Influence.Dashboard.Tests;

/// <summary>Choosing a graph, tokens, and a server that goes away.</summary>
public sealed class ServerTests(Chromium chromium, Server server) : PageTest(chromium, server)
{
    [Fact]
    public async Task The_picker_changes_the_address_and_never_shows_one_graph_under_the_name_of_another()
    {
        await Show("east", "ann", 1);
        await Show("west", "bo", 1);
        TaskCompletionSource loading = new();
        await Page.RouteAsync("**/graphs/east/snapshots*", async route =>
        {
            await loading.Task;
            await route.ContinueAsync();
        });

        await Page.Locator("#graph").SelectOptionAsync("east");
        await Expect(Page.Locator("#notice")).ToHaveTextAsync("Loading…");
        await Expect(Page.Locator("#seeds")).ToBeHiddenAsync();
        loading.SetResult();

        await Expect(Seeds).ToHaveTextAsync(["ann"]);
        await Expect(Page).ToHaveURLAsync($"{Server.Address}/?graph=east");
    }

    [Fact]
    public async Task A_guarded_server_is_followed_from_its_token_to_its_end()
    {
        const string token = "a-token-for-this-test";
        using var guarded = new Server(token);
        await Page.GotoAsync(guarded.Address);

        await Enter("#token", "wrong");
        await Expect(Page.GetByRole(AriaRole.Alert)).ToContainTextAsync("did not accept");
        await Enter("#token", token);
        await Expect(Page.Locator("#notice")).ToContainTextAsync("No graphs yet");

        await guarded.AddStar("first", "ann", 2);
        await Expect(Seeds).ToHaveTextAsync(["ann"]);
        await Expect(Page).ToHaveURLAsync($"{guarded.Address}/?graph=first");
        Assert.Contains("ann", (await Download("#changes-csv")).Text, StringComparison.Ordinal);

        guarded.Kill();
        await Expect(Page.Locator("#state")).ToHaveTextAsync("Offline");
        await Page.Locator("#changes").ScrollIntoViewIfNeededAsync();
        await Expect(Page.Locator("#state")).ToBeInViewportAsync();
        await Expect(Page.Locator("#silence")).ToHaveTextAsync("Unknown");
        await Expect(Seeds).ToBeVisibleAsync();
    }

    [Fact]
    public async Task A_server_that_stops_answering_counts_as_offline()
    {
        await Show("frozen", "ann", 1);

        await Page.RouteAsync("**/graphs/frozen", _ => { });

        await Expect(Page.Locator("#state")).ToHaveTextAsync("Offline", new() { Timeout = 20_000 });
    }

    [Fact]
    public async Task The_read_only_token_shows_results_and_no_controls()
    {
        using var guarded = new Server("the-token-that-may-write", "the-token-that-may-read");
        await guarded.AddStar("first", "ann", 2);
        await Page.GotoAsync(guarded.Address);

        await Enter("#token", "the-token-that-may-read");

        await Expect(Seeds).ToHaveTextAsync(["ann"]);
        await Expect(Page.Locator("#controls")).ToBeHiddenAsync();
        await Expect(Button("Pin ann")).ToHaveCountAsync(0);
    }
}
