using Influence.EventLog;
using Influence.Records;

namespace Influence.QueryProjector.Tests;

public sealed class RedactionTests : ApiTest
{
    private const string Erased = "quill,feather";

    private static readonly string[] Routes = ["", "/seeds", "/seeds/history", "/seeds/history?format=csv", "/snapshots", "/top?at=10"];

    [Fact]
    public void The_account_leaves_all_history_and_the_files_whichever_topic_comes_first()
    {
        Publish(Change(1, Erased, "bo"), Snapshot(1, Erased, "bo") with { settings = new() { ["pin"] = @"bo,quill\,feather" }, guarantee = 0.75 });
        Start();
        Assert.Contains(Erased, Api.Get("/graphs/g/top").Body);
        Assert.Contains(ModelFiles(), bytes => bytes.AsSpan().IndexOf("quill"u8) >= 0);

        Redact(position: 15);
        Api.Await("/graphs/g/top", top => (string?)top.Json["top"]![0]!["id"] == Redactor.StandIn);
        Assert.True(SpinWait.SpinUntil(() => ModelFiles().All(bytes => bytes.AsSpan().IndexOf("quill"u8) < 0), TimeSpan.FromMinutes(1)));
        Assert.Equal("bo,[erased]", (string?)Api.Get("/graphs/g").Json["settings"]!["pin"]);
        Assert.Equal(0.75, (double?)Api.Get("/graphs/g/top").Json["guarantee"]);
        Assert.Equal("404 unknown-account", Api.Get($"/graphs/g/vertices/{Erased}/history").Refusal);
        string[] live = Answers();
        Assert.DoesNotContain(live, body => body.Contains("quill", StringComparison.Ordinal));

        Start(Options with { ReadModel = Folder.PathOf("rebuilt.db") });
        Assert.Equal(live, Answers());
    }

    [Fact]
    public void An_account_that_comes_back_has_only_its_new_history()
    {
        Publish(Change(1, Erased), Snapshot(1, Erased), Change(2, Erased), Snapshot(2, Erased));
        Start();
        Redact(position: 15);
        Api.Await($"/graphs/g/vertices/{Erased}/history", history => Sequences(history.Json["history"]) is [2]);
        string[] live = Answers();
        Start(Options with { ReadModel = Folder.PathOf("rebuilt.db") });
        Assert.Equal(live, Answers());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Its_name_and_its_place_in_campaigns_leave_the_files_even_if_the_tombstone_has_expired(bool tombstone)
    {
        Label(Erased, "Quentin Secret", "https://example.org/Secret");
        Publish(Change(1, "bo"));
        PublishFor("spring", Change(1, Erased), Snapshot(1, Erased) with { settings = new() { ["pin"] = @"quill\,feather" } });
        Start();
        Assert.Contains("Quentin Secret", Api.Get("/graphs/g/campaigns/spring/seeds").Body);

        if (tombstone)
            Label(Erased, name: null);
        Redact(position: 15);
        Api.Await("/graphs/g/campaigns/spring/top", top => (string?)top.Json["top"]![0]!["id"] == Redactor.StandIn);
        Assert.True(SpinWait.SpinUntil(() => ModelFiles().All(IsClean), TimeSpan.FromMinutes(1)));
        Assert.Equal("[erased]", (string?)Api.Get("/graphs/g/campaigns/spring").Json["settings"]!["pin"]);

        static bool IsClean(byte[] bytes) => bytes.AsSpan().IndexOf("quill"u8) < 0 && bytes.AsSpan().IndexOf("Secret"u8) < 0;
    }

    [Fact]
    public void An_account_that_comes_back_keeps_its_new_name_in_a_rebuilt_model()
    {
        Label(Erased, "Old Secret");
        Label(Erased, name: null);
        Redact(position: 15);
        Label(Erased, "New");
        Publish(Change(1, Erased), Change(2, Erased));
        Start();
        var changes = Api.Get("/graphs/g/seeds/history").Json["changes"]!.AsArray();
        Assert.Equal([null, "New"], changes.Select(change => (string?)change!["seeds"]![0]!["name"]));
        Assert.All(ModelFiles(), bytes => Assert.Equal(-1, bytes.AsSpan().IndexOf("Secret"u8)));
    }

    private void Redact(long position) => Log.Append(
        [Log.Entry(Topic.Redactions, "g", Log.Codec.Encode(Topic.Redactions, new Redaction { graph = "g", position = position, digest = Redactor.DigestOf("g", Erased) }))],
        Cancellation);

    /// <summary>Each read model has revisions of its own.</summary>
    private string[] Answers()
    {
        string revision = (string)Api.Get("/graphs/g").Json["revision"]!;
        return [.. Routes.Select(route => Api.Get($"/graphs/g{route}").Body.Replace(revision, "", StringComparison.Ordinal))];
    }

    private IEnumerable<byte[]> ModelFiles() => Folder.BytesOf("model.db*");
}
