using System.Text;
using Influence.Cli.Printing;
using Influence.Cli.Running;
using Influence.Core;
using Influence.Core.Analysis;

namespace Influence.Cli.Tests;

public sealed class StartTests
{
    [Fact]
    public void Each_command_is_listed_under_its_own_name() =>
        Assert.All(CommandCatalog.All, entry => Assert.Equal(entry.Name, entry.Create().Name));

    [Theory]
    [InlineData(true, "\"vertices\":4,\"edges\":6")]
    [InlineData(false, "The graph has 4 accounts and 6 edges.")]
    public void The_rehearsal_goes_all_the_way_to_a_printed_set(bool json, string expected)
    {
        using var output = new MemoryStream();
        Rehearsal.Run(output, json);
        Assert.Contains(expected, Encoding.UTF8.GetString(output.ToArray()), StringComparison.Ordinal);
    }

    [Fact]
    public void A_solution_is_written_as_the_serializer_would_write_it()
    {
        const string Id = "<é\"日本\u001B😀>";
        var solution = new Solution([new Seed(Id, 1e21), new Seed("b", 0.1)], new Spread(3, 1e-7, 4.5), Guarantee: 0.75)
        {
            Statistics = new Dictionary<string, double> { ["sketches"] = 9, ["Zed"] = 0.5 },
        };
        string expected = JsonLines.Line(new
        {
            seeds = new[] { new { id = Id, gain = 1e21 }, new { id = "b", gain = 0.1 } },
            spread = new { estimate = 3, low = 1e-7, high = 4.5 },
            vertices = 5,
            edges = 6,
            statistics = new Dictionary<string, double> { ["Zed"] = 0.5, ["sketches"] = 9 },
            guarantee = 0.75,
        });

        Assert.Equal(expected, SolutionJson.Line(solution, 5, 6, Captions.None));
        Assert.DoesNotContain("guarantee", SolutionJson.Line(solution with { Guarantee = null }, 5, 6, Captions.None));
    }
}
