namespace Influence.Dashboard.Tests;

/// <summary>The machine's own Chromium, started when a test first needs it.</summary>
public sealed class Chromium : IAsyncDisposable
{
    private static readonly string[] Names = ["chromium", "chromium-browser", "google-chrome"];

    private IPlaywright? playwright;
    private IBrowser? browser;

    /// <summary>Opens a page with storage of its own, or skips the test if there is no browser.</summary>
    public async Task<IPage> NewPage()
    {
        var program = Find();
        Assert.SkipWhen(program is null, "There is no Chromium. Put one on the PATH, or name it in CHROMIUM.");
        playwright ??= await Playwright.CreateAsync();
        string[] arguments = ["--disable-gpu", "--disable-quic"];
        browser ??= await playwright.Chromium.LaunchAsync(new() { ExecutablePath = program, Args = arguments });
        SetDefaultExpectTimeout(60_000);
        return await browser.NewPageAsync();
    }

    public async ValueTask DisposeAsync()
    {
        if (browser is not null)
            await browser.DisposeAsync();
        playwright?.Dispose();
    }

    private static string? Find() => Environment.GetEnvironmentVariable("CHROMIUM") is { Length: > 0 } named
        ? named
        : (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .SelectMany(folder => Names.Select(name => Path.Combine(folder, name)))
            .FirstOrDefault(File.Exists);
}
