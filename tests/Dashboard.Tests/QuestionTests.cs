using System.Text.RegularExpressions;

namespace Influence.Dashboard.Tests;

/// <summary>Scores, searches and explanations.</summary>
public sealed class QuestionTests(Chromium chromium, Server server) : PageTest(chromium, server)
{
    [Fact]
    public async Task Pins_exclusions_the_guarantee_and_an_explanation_are_shown()
    {
        await Show("campaign", "ann", 3);
        Server.Configure("campaign", "--pin", "ann-1", "--exclude", @"<b>bot\, inc");
        await Expect(Page.Locator("#seeds tbody th")).ToHaveTextAsync([new Regex("^ann-1pinned"), new Regex("^ann$")]);
        await Expect(Page.Locator("#constraints")).ToContainTextAsync("Excluded now: <b>bot, inc");
        await Expect(Page.Locator("#guarantee")).ToHaveTextAsync(new Regex(@"At least 9\d% of the best possible"));

        await Seeds.Last.ClickAsync();
        await Expect(Page.Locator("#explanation > p"))
            .ToContainTextAsync("ann is a seed. Alone it reaches 4.0 (4.0 to 4.0). It adds 3.0");
        await Expect(Page.Locator("#explanation tbody th")).ToHaveTextAsync(["ann-1", "ann-1", "ann-2", "ann-3"]);
    }

    [Fact]
    public async Task A_list_is_scored_without_its_unknown_ids_and_again_when_the_seeds_change()
    {
        await Server.AddStar("scored", "bo", 2);
        await Show("scored", "ann", 8);

        await Score("<b>zed</b>");
        await Expect(Page.Locator("#score")).ToHaveTextAsync("Not in this graph: <b>zed</b>");

        await Score("bo\tann-1;bo zed\nbo, bo");
        await Expect(Page.Locator("#score .yours")).ToContainTextAsync("2 accounts4.0");
        await Expect(Page.Locator("#score .ours")).ToContainTextAsync("2 accounts12.0");
        await Expect(Page.Locator("#score")).ToContainTextAsync("33.3% of ours");
        await Expect(Page.Locator("#score")).ToContainTextAsync("Not in this graph: zed");

        await Server.AddStar("scored", "cy", 3);
        await Expect(Page.Locator("#score .ours")).ToContainTextAsync("3 accounts16.0");
    }

    [Fact]
    public async Task A_typed_list_comes_back_after_starting_from_the_seeds()
    {
        await Show("copied", "ann", 2);
        await Page.Locator("#ids").FillAsync("my own list");

        await Button("Start from our seeds").PressAsync("Enter");
        await Button("Start from our seeds").PressAsync("Enter");
        await Expect(Page.Locator("#ids")).ToHaveValueAsync("ann");
        await Button("Bring back my list").PressAsync("Enter");

        await Expect(Page.Locator("#ids")).ToHaveValueAsync("my own list");
    }

    [Fact]
    public async Task Any_account_is_found_by_part_of_its_name_and_marked_if_excluded()
    {
        await Show("searched", "ann", 40);
        await Server.Post("searched", new { op = "add-vertex", id = "ann-37", name = "Quiet Quentin" });
        Server.Configure("searched", "--exclude", "ann-37", "--k", "1");
        await Expect(Page.Locator("#constraints")).ToContainTextAsync("Excluded now");

        await Server.WhileChanging("searched", async () =>
        {
            await Page.Locator("#explained").PressSequentiallyAsync("quen");
            await Expect(Page.Locator("#found li")).ToHaveTextAsync(["Quiet Quentinexcluded"]);
            await Page.Keyboard.PressAsync("Tab");
            await Page.Keyboard.PressAsync("Tab");
            await Page.Keyboard.PressAsync("Enter");
            await Expect(Page.Locator("#explanation .summary")).ToContainTextAsync("Quiet Quentin is excluded");
        });
    }

    [Fact]
    public async Task An_explanation_trims_the_id_and_draws_paths_and_overlaps()
    {
        await Server.Link("drawn", "ann", ["cy"]);
        await Server.Link("drawn", "cy", ["di"], probability: 0.5);
        await Server.Link("drawn", "bo", ["cy", "b1", "b2"]);
        Server.Configure("drawn", "--k", "2", "--pin", "ann,bo");
        await Page.GotoAsync($"{Server.Address}/?graph=drawn");
        await Expect(Page.Locator("#constraints")).ToContainTextAsync("Pinned now");

        await Enter("#explained", "  ann ");

        await Expect(Page.Locator("#explanation").GetByRole(AriaRole.Img)).ToHaveAccessibleNameAsync(
            new Regex(@"^ann: the seed bo shares \d\d\.\d% of its reach; ann to cy, 100\.0%; cy to di, 50\.0%\.$"));
    }

    private async Task Score(string list)
    {
        await Page.Locator("#ids").FillAsync(list);
        await Page.Keyboard.PressAsync("Tab");
        await Page.Keyboard.PressAsync("Enter");
    }
}
