using System.Text.RegularExpressions;
using Influence.Tests;

namespace Influence.Ingest.Tests;

public sealed class RemarkTests : FeedTest
{
    [Fact]
    public void A_refusal_has_its_feed_place_cause_and_remedies_apart()
    {
        var refusal = Assert.Throws<FeedException>(() => FromStream("Smith, J.;bo"));

        Assert.Equal(("people", "line 1"), (refusal.Feed, refusal.Place));
        Assert.Equal("people, line 1: the columns could be separated by commas or by semicolons.", refusal.Cause);
        Assert.Equal([new("separator", "comma"), new("separator", "semicolon")], refusal.Remedies);
        Assert.Equal(
            [
                refusal.Cause,
                "With Separator = \"comma\", 'Smith' influences 'J.;bo'.",
                "With Separator = \"semicolon\", 'Smith, J.' influences 'bo'.",
            ],
            refusal.Message.Split('\n'));
    }

    [Fact]
    public void Bad_lines_are_listed_with_their_places()
    {
        var refusal = Assert.Throws<FeedException>(() => FromStream("from,to / a,b / ,c"));

        var bad = Assert.Single(refusal.BadLines);
        Assert.Equal(("people", "line 3", "the source is missing."), (bad.Feed, bad.Place, bad.Cause));
        Assert.Equal("people, line 3: the source is missing.\n1 bad line; nothing was written.", refusal.Cause);
        Assert.Equal([new OptionMention("skip-bad")], refusal.Remedies);
    }

    [Fact]
    public void A_note_names_the_property_and_lists_it_as_a_remedy()
    {
        using var feed = FromStream("from,to,colour / a,b,red");

        Assert.Equal(["The column 'colour' is ignored. Columns can give it a meaning."], feed.Summary.Notes);
        var note = Assert.Single(feed.Summary.Remarks);
        Assert.Equal("The column 'colour' is ignored.", note.Cause);
        Assert.Equal([new OptionMention("columns")], note.Remedies);
    }

    [Fact]
    public void Every_option_that_a_message_names_exists()
    {
        string[] ofOthers = ["exclude", "horizon", "probability", "registry", "weights", "window"];
        var named = Directory.GetFiles(Path.Combine(Repository.Root, "src", "Ingest"), "*.cs", SearchOption.AllDirectories)
            .SelectMany(file => Regex.Matches(File.ReadAllText(file), "Mention\\.Of\\(\"([^\"]*)\""))
            .Select(match => match.Groups[1].Value);

        Assert.Equal(ofOthers, named.Except(FeedOption.All.Select(option => option.Name)).Order());
    }

    [Fact]
    public void Every_declared_option_sets_the_property_that_it_names()
    {
        Assert.All(FeedOption.All, option =>
        {
            object? value = option.Apply(new ReadOptions(), option.Kind == FeedOptionKind.Flag ? [] : ["7"]);
            foreach (string property in option.Property.Split('.'))
                value = value!.GetType().GetProperty(property)!.GetValue(value);
            string shown = value is IEnumerable<string> list ? list.Single() : $"{value}";
            Assert.Equal(option.Kind == FeedOptionKind.Flag ? "True" : "7", shown);
        });
    }

    [Theory]
    [InlineData("reverse", "yes", "Reverse takes no value.")]
    [InlineData("header", "1 2", "Header takes one value.")]
    [InlineData("decimal-scale", "301", "Debezium.DecimalScale takes a whole number from 0 to 300, not '301'.")]
    public void An_option_refuses_values_that_do_not_suit_it(string name, string values, string expected)
    {
        var option = FeedOption.All.Single(option => option.Name == name);

        Assert.Equal(expected, Assert.Throws<FeedException>(() => option.Apply(new ReadOptions(), values.Split(' '))).Message);
    }

    private static Feed FromStream(string text) =>
        Feed.Read(new MemoryStream(Bytes(text)), "people", new ReadOptions(), Cancellation);
}
