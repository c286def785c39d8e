using System.Text.RegularExpressions;

namespace Influence.Dashboard.Tests;

/// <summary>Changing settings from the page, by keyboard, on a graph that is changing.</summary>
public sealed class ControlTests(Chromium chromium, Server server) : PageTest(chromium, server)
{
    private ILocator LastEdit => Page.Locator("#edits li").First;

    [Fact]
    public Task An_exclusion_shows_its_effect_and_is_undone() => OnTwoSeeds("excluding", async () =>
    {
        await Button("Exclude ann").PressAsync("Enter");
        await Expect(Seeds).ToHaveTextAsync(["bo", "cy"]);
        await Expect(LastEdit).ToContainTextAsync(new Regex(@"Model's reach: [\d.]+ → [\d.]+\.cy entered ann left"));
        await Expect(Page.Locator("#leaders-chart .legend")).ToContainTextAsync("annexcluded");

        await Button("Undo: Exclude ann").PressAsync("Enter");
        await Expect(Seeds).ToHaveTextAsync(["ann", "bo"]);
        await Expect(Page.Locator("#constraints")).ToBeHiddenAsync();
    });

    [Fact]
    public Task An_account_is_pinned_from_its_explanation_and_unpinned_from_the_table() => OnTwoSeeds("pinning", async () =>
    {
        await Enter("#explained", "cy");
        await Button("Pin cy").PressAsync("Enter");
        await Expect(Seeds).ToHaveTextAsync(["cy", "ann"]);
        await Expect(LastEdit).ToContainTextAsync("cy entered bo left");
        await Expect(Page.Locator("#explanation")).ToContainTextAsync("cy is a pinned seed");

        await Page.Locator("#seeds").GetByLabel("Unpin cy").PressAsync("Enter");
        await Expect(Seeds).ToHaveTextAsync(["ann", "bo"]);
    });

    [Fact]
    public Task The_number_of_seeds_and_the_budget_are_changed_and_undone() => OnTwoSeeds("resizing", async () =>
    {
        await Enter("#k", "3");
        await Expect(Seeds).ToHaveTextAsync(["ann", "bo", "cy"]);
        await Expect(LastEdit).ToContainTextAsync("cy entered");
        await Button("Undo: Ask for 3 seeds").PressAsync("Enter");
        await Expect(Page.Locator("#k")).ToHaveValueAsync("2");

        await Enter("#budget", "1");
        await Expect(Seeds).ToHaveTextAsync(["ann"]);
        await Expect(Page.Locator("#cost")).ToHaveTextAsync("1");
        await Expect(Page.Locator("#budget-note")).ToHaveTextAsync("of a budget of 1");
        await Button("Undo: Set the budget to 1").PressAsync("Enter");
        await Expect(Seeds).ToHaveTextAsync(["ann", "bo"]);
    });

    [Fact]
    public Task A_campaign_is_started_changed_apart_from_its_graph_and_ended() => OnTwoSeeds("campaigning", async () =>
    {
        await Enter("#campaign-name", "spring");
        await Expect(Page).ToHaveURLAsync($"{Server.Address}/?graph=campaigning&campaign=spring");
        await Enter("#k", "1");
        await Expect(Seeds).ToHaveTextAsync(["ann"]);
        Assert.Equal("campaigning-spring-seeds.csv", (await Download("#seeds-csv")).Name);

        await Page.Locator("#campaign").PressAsync("ArrowUp");
        await Expect(Seeds).ToHaveTextAsync(["ann", "bo"]);
        await Page.Locator("#campaign").PressAsync("ArrowDown");
        await Expect(Seeds).ToHaveTextAsync(["ann"]);

        await Button("End this campaign").PressAsync("Enter");
        await Expect(LastEdit).ToContainTextAsync("It has ended.");
        await Button("Undo: End the campaign spring").PressAsync("Enter");
        await Expect(Button("End this campaign")).ToBeVisibleAsync();
        await Expect(Seeds).ToHaveTextAsync(["ann"]);
    });

    [Fact]
    public Task A_refusal_is_shown_and_has_no_undo() => OnTwoSeeds("refusing", async () =>
    {
        await Enter("#campaign-name", "no/slash");

        await Expect(LastEdit.Locator(".bad")).ToContainTextAsync("name");
        await Expect(LastEdit.GetByRole(AriaRole.Button)).ToHaveCountAsync(0);
    });

    private async Task OnTwoSeeds(string graph, Func<Task> work)
    {
        await Server.AddStar(graph, "cy", 10);
        await Server.AddStar(graph, "bo", 20);
        await Show(graph, "ann", 30);
        Server.Configure(graph, "--k", "2");
        await Expect(Seeds).ToHaveTextAsync(["ann", "bo"]);
        await Server.WhileChanging(graph, work);
    }
}
