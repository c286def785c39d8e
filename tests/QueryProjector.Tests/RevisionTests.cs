using Influence.EventLog;
using Influence.Records;
using Influence.Tests;

namespace Influence.QueryProjector.Tests;

public sealed class RevisionTests : ApiTest
{
    private string? Revision => (string?)Api.Get("/graphs/g").Json["revision"];

    [Fact]
    public void It_outlasts_new_results_a_restart_and_an_erasure_in_another_graph()
    {
        Publish(Change(1, "ann"));
        Start();
        string? before = Revision;
        Assert.NotEmpty(before!);
        Publish(Change(2, "bo"), Snapshot(2, "bo"));
        Redact(new Redaction { graph = "h", position = 15, digest = Redactor.DigestOf("h", "ann") });
        Start();
        Assert.Equal(before, Revision);
        Assert.Equal(before, (string?)Api.Get("/graphs").Json["graphs"]![0]!["revision"]);
    }

    [Fact]
    public void An_erasure_a_deletion_and_another_log_each_bring_a_new_one()
    {
        Publish(Change(1, "ann"));
        Start();
        List<string?> seen = [Revision];

        Redact(new Redaction { graph = "g", position = 15, digest = Redactor.DigestOf("g", "ann") });
        seen.Add((string?)Api.Await("/graphs/g", graph => (string?)graph.Json["revision"] != seen[0]).Json["revision"]);

        Redact(Redactor.DeletionOf("g", position: 25));
        Publish(Change(3, "cy") with { sequence = 1 });
        Start();
        seen.Add(Revision);

        Stop();
        TestLog = TestLog.Create(LogKind.Sqlite);
        Publish(Change(1, "bo"));
        Start(Options with { RebuildIfForeign = true });
        seen.Add(Revision);
        Assert.Distinct(seen);
        Assert.DoesNotContain(null, seen);
    }

    private void Redact(Redaction redaction) =>
        Log.Append([Log.Entry(Topic.Redactions, redaction.graph, Log.Codec.Encode(Topic.Redactions, redaction))], Cancellation);
}
