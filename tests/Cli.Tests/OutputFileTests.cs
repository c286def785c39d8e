using System.Diagnostics;
using System.Text;
using System.Xml.Linq;

namespace Influence.Cli.Tests;

public sealed class OutputFileTests : ToolTest
{
    [Theory]
    [InlineData("symbolic")]
    [InlineData("hard")]
    [InlineData("folder")]
    public void A_result_is_not_written_through_a_link_to_the_feed(string kind)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Links need a privilege there.");
        string feed = Folder.Write("feed.csv", "a,b\nb,c\n");
        string link = Folder.PathOf("link");
        using (var ln = Process.Start("ln", [kind == "hard" ? "-f" : "-s", kind == "folder" ? Folder.Root : feed, link]))
            ln.WaitForExit();
        string target = kind == "folder" ? Path.Combine(link, "feed.csv") : link;

        foreach (string command in (string[])["compare", "portfolio"])
            Assert.Contains("would be overwritten", Refused(command, feed, "--html", target));
        Assert.Equal("a,b\nb,c\n", File.ReadAllText(feed));
    }

    [Fact]
    public void A_result_may_replace_another_file_but_not_the_log()
    {
        Succeed("ingest", Feed("a b"), "--log", Log);

        Assert.Contains("is the log", Refused("portfolio", "--log", Log, "--html", Log));
        Succeed("portfolio", "--log", Log, "--k", "1", "--html", Folder.Write("old.html", "old"));
    }

    [Theory]
    [InlineData("--verbatim")]
    [InlineData("--json")]
    [InlineData("--graphml")]
    [InlineData("--accounts")]
    public void Export_sends_no_control_character_to_a_terminal(string option)
    {
        string feed = Feed("""{"op":"add-edge","source":"a\u001b[2J\u009b","target":"b"} / """ +
            """{"op":"describe","id":"a\u001b[2J\u009b","name":"A"}""");
        using var output = new MemoryStream();
        var terminal = new Surroundings(Stream.Null, output, TextWriter.Null, Folder.Root, Variables) { OutputIsTerminal = true };

        Assert.Equal(0, Tool.Run(["export", feed, option], terminal, Cancellation));

        string shown = Encoding.UTF8.GetString(output.ToArray());
        Assert.Contains(@"a\u001B[2J\u009B", shown);
        Assert.DoesNotContain(shown, letter => char.IsControl(letter) && letter != '\n');
    }

    [Fact]
    public void GraphML_has_the_seeds_and_each_influence_and_reads_back_as_the_same_graph()
    {
        string feed = Feed("source,target,probability / \"<a&>\",b,0.5 / b,c,0.5 / d,c,0");
        string text = Succeed("export", feed, "--graphml", "--k", "1").Output;

        var nodes = XDocument.Parse(text).Descendants().Where(element => element.Name.LocalName == "node").ToDictionary(
            node => (string)node.Attribute("id")!,
            node => node.Elements().ToDictionary(data => (string)data.Attribute("key")!, data => data));
        Assert.Equal(["<a&>"], nodes.Where(node => (bool)node.Value["seed"]).Select(node => node.Key));
        Assert.Equal(1, (int)nodes["<a&>"]["rank"]);
        foreach ((string id, double exact) in ((string, double)[])[("<a&>", 1.75), ("b", 1.5), ("c", 1), ("d", 1)])
            Assert.Equal(exact, (double)nodes[id]["influence"], tolerance: 0.06);
        Assert.Equal(Succeed("export", feed).Output, Succeed("export", Folder.Write("graph.graphml", text)).Output);
    }
}
