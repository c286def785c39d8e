using Influence.Records;

namespace Influence.Ingest.Tests;

public sealed class EventsTests : FeedTest
{
    [Fact]
    public void Every_op_and_field_is_read_and_the_order_is_kept()
    {
        var changes = Read("""
            {"op":"add-edge","source":"a\u006en","target":"b\"o","probability":0.2,"time":"2026-01-05T10:00:00Z","ref":"f1"}
            {"op":"remove-edge","ref":"f1","time":5,"graph":"other"}
            {"op":"interact","source":12345678901234567890,"target":"cy","kind":"repost","weight":2,"more":{"op":[1]},"ref":null}
            {"op":"add-vertex","id":"di"}
            {"id":"di","op":"remove-vertex"}
            """, new() { Graph = "g" });

        GraphChange[] expected =
        [
            new() { graph = "g", op = Ops.AddEdge, source = "ann", target = "b\"o", probability = 0.2, time = new(2026, 1, 5, 10, 0, 0), reference = "f1" },
            new() { graph = "other", op = Ops.RemoveEdge, reference = "f1", time = DateTime.UnixEpoch.AddSeconds(5) },
            new() { graph = "g", op = Ops.Interact, source = "12345678901234567890", target = "cy", kind = "repost", weight = 2 },
            new() { graph = "g", op = Ops.AddVertex, id = "di" },
            new() { graph = "g", op = Ops.RemoveVertex, id = "di" },
        ];
        Assert.Equal(expected, changes);
    }

    [Theory]
    [InlineData("""{"op":"add-edge","source":"a""", "not valid JSON")]
    [InlineData("""{"op":"add-vertex","id":"a"} {}""", "not valid JSON")]
    [InlineData("""[{"op":"add-vertex","id":"a"},7]""", "one JSON object")]
    [InlineData("""{"source":"a","to":"b"}""", "'op' is missing")]
    [InlineData("""{"op":"end"}""", "the op 'end'")]
    [InlineData("""{"op":"add-edge","source":"a"}""", "the target is missing")]
    [InlineData("""{"op":"remove-edge"}""", "or a ref")]
    [InlineData("""{"op":"add-vertex","id":["a"]}""", "a string or a number")]
    [InlineData("""{"op":"add-vertex","id":"a","id":"b"}""", "twice")]
    [InlineData("""{"op":"add-vertex","id":"\ud800"}""", "surrogate")]
    [InlineData("""{"op":"add-vertex","id":"a","graph":""}""", "name is empty")]
    [InlineData("""{"op":"add-edge","source":"a","target":"b","probability":2}""", "from 0 to 1")]
    public void A_bad_event_is_refused_with_its_cause(string line, string cause) => Assert.Matches($"line 1: .*{cause}", Refusal(line));

    [Fact]
    public void Both_directions_of_an_undirected_edge_go_when_its_ref_is_removed()
    {
        var changes = Read("""{"op":"add-edge","source":"a","target":"b","ref":"r"} / {"op":"remove-edge","ref":"r"}""", new() { Undirected = true });
        Assert.NotEqual(changes[0].reference, changes[1].reference);
        Assert.Equal(changes[..2].Select(change => change.reference), changes[2..].Select(change => change.reference));
    }
}
