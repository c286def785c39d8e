namespace Influence.Dashboard.Tests;

/// <summary>Users' ids on the page.</summary>
public sealed class IdTests(Chromium chromium, Server server) : PageTest(chromium, server)
{
    [Fact]
    public async Task Ids_that_look_like_markup_stay_text_and_fit_a_phone()
    {
        string[] ids =
        [
            "<script>document.title='ran'</script>", "<img src=x onerror=\"document.title='ran'\">",
            $"https://example.org/users/{new string('a', 120)}?b=1#c", "=1+1", "Doe, \"Jo\"",
        ];
        await Page.SetViewportSizeAsync(360, 740);
        for (var i = 0; i < ids.Length; i++)
            await Server.AddStar("markup", ids[i], ids.Length - i);
        await Page.GotoAsync($"{Server.Address}/?graph=markup");

        await Expect(Seeds).ToHaveCountAsync(ids.Length);
        Assert.Equal(ids, await Seeds.EvaluateAllAsync<string[]>("names => names.map(name => name.title)"));
        string[] labels = [ids[0], "<img src=x on…", "https://examp…", ids[3], ids[4]];
        await Expect(Seeds).ToContainTextAsync(labels);
        await Expect(Page.Locator("#leaders-chart .legend bdi")).ToContainTextAsync(labels);
        await Page.Locator("#leaders-chart summary").PressAsync("Enter");
        await Expect(Page.Locator("#leaders-chart thead bdi")).ToContainTextAsync(labels);
        Assert.InRange((await Page.Locator("#leaders-chart thead").BoundingBoxAsync())!.Height, 1, 50);
        await Page.Locator("#copy-seeds").ClickAsync();
        await Button("Score").ClickAsync();
        await Expect(Page.Locator("#score")).ToContainTextAsync("Your list · 5 accounts20.0");

        await Expect(Page.Locator("main script, main img")).ToHaveCountAsync(0);
        await Expect(Page).ToHaveTitleAsync("markup · Influence.Stream");
        Assert.Equal(360, await Page.EvaluateAsync<int>("Math.max(innerWidth, document.documentElement.scrollWidth)"));
    }

    [Fact]
    public async Task Ids_that_begin_alike_read_differently_in_the_legend()
    {
        string same = new('x', 30);
        await Server.AddStar("alike", "https://mastodon.social/users/ann", 5);
        await Server.AddStar("alike", "https://mastodon.social/users/bo", 4);
        await Server.AddStar("alike", $"{same}1{same}", 3);
        await Server.AddStar("alike", $"{same}2{same}", 2);

        await Page.GotoAsync($"{Server.Address}/?graph=alike");

        await Expect(Page.Locator("#leaders-chart .legend bdi"))
            .ToContainTextAsync(["@ann@mastodon.social", "@bo@mastodon.social", $"{same}1{same}", $"{same}2{same}"]);
    }
}
