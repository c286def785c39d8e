using System.Text;

namespace Influence.QueryProjector.Tests;

public sealed class DownloadTests : ApiTest
{
    [Fact]
    public async Task Excel_gets_the_same_bytes_after_a_byte_order_mark()
    {
        Publish(Change(1, "李"), Snapshot(1, "李"));
        Start();
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        string[] routes = ["seeds?", "top?", "curve?", "diff?from=0&", "snapshots?", "seeds/history?", "vertices/李/history?"];
        foreach (string route in routes)
        {
            byte[] csv = await client.GetByteArrayAsync(new Uri($"{Address}/graphs/g/{route}format=csv"), Cancellation);
            byte[] excel = await client.GetByteArrayAsync(new Uri($"{Address}/graphs/g/{route}format=excel"), Cancellation);
            Assert.True(char.IsAsciiLetter((char)csv[0]));
            Assert.Equal([.. Encoding.UTF8.GetPreamble(), .. csv], excel);
        }
    }

    [Theory]
    [InlineData("g", null, "g-seeds.csv", "g-seeds.csv")]
    [InlineData("g", "spring", "g-spring-seeds.csv", "g-spring-seeds.csv")]
    [InlineData("李 é", null, "___-seeds.csv", "%E6%9D%8E_%C3%A9-seeds.csv")]
    [InlineData("../a\"\r\n;\u202Eb", null, "_._a_____b-seeds.csv", "_._a_____b-seeds.csv")]
    public void A_file_is_named_after_its_graph_and_campaign(string graph, string? campaign, string ascii, string encoded)
    {
        PublishFor(campaign, Change(1, "ann") with { graph = graph });
        Start();
        string route = $"/graphs/{Uri.EscapeDataString(graph)}{(campaign is null ? "" : "/campaigns/" + campaign)}/seeds";
        Assert.Equal(
            $"attachment; filename=\"{ascii}\"; filename*=UTF-8''{encoded}",
            Api.Get(route + "?format=csv").Headers["Content-Disposition"]);
    }

    [Fact]
    public void A_long_name_is_cut_to_fit_a_file_system()
    {
        string graph = new('g', 1000);
        Publish(Change(1, "ann") with { graph = graph });
        Start();
        Assert.Contains(
            $"\"{graph[..120]}-seeds.csv\"", Api.Get($"/graphs/{graph}/seeds?format=csv").Headers["Content-Disposition"]);
    }
}
