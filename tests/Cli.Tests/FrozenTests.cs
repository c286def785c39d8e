using System.IO.Compression;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Influence.EventLog;
using Influence.Records;
using Influence.Tests;

namespace Influence.Cli.Tests;

/// <summary>What each release stored, in Frozen/. A later release may add fields to its answers, and must keep the rest.</summary>
public sealed class FrozenTests : ToolTest
{
    private static readonly string Root = Path.Combine(Repository.Root, "tests", "Cli.Tests", "Frozen");

    public static TheoryData<string> Releases { get; } = [.. Directory.GetDirectories(Root).Select(folder => Path.GetFileName(folder))];

    [Theory]
    [MemberData(nameof(Releases))]
    public void Every_strategy_goes_on_from_its_checkpoint_as_the_release_did(string release)
    {
        Thaw(release, "influence.db", Log);
        var expected = Lines(release, "continued.jsonl").Select(line => JsonNode.Parse(line)!).ToLookup(snapshot => (string)snapshot["graph"]!);
        Assert.Equal(7, expected.Count);
        foreach (var graph in expected)
        {
            int stored = Published(graph.Key, "--snapshots").Length;
            Succeed("run", Path.Combine(Root, release, "after.jsonl"), "--graph", graph.Key, "--log", Log);
            JsonNode[] snapshots = Published(graph.Key, "--snapshots");
            Assert.Equal(graph.Count(), snapshots.Length);
            Assert.True(stored < snapshots.Length);
            Assert.All(graph.Take(stored), (snapshot, index) => AssertKeeps(snapshot, snapshots[index]));
            Assert.All(graph.Zip(snapshots).Skip(stored), pair => AssertGoesOnAlike(pair.First, pair.Second));
            AssertEachGoesOnFromTheLast(Published(graph.Key));
            var verdict = Succeed("replay", "--verify", "--graph", graph.Key, "--json", "--log", Log).Json;
            Assert.True((long)verdict["beginsAt"]! >= 300 && (long)verdict["snapshots"]! > 0, verdict.ToJsonString());
        }
    }

    [Theory]
    [MemberData(nameof(Releases))]
    public void A_stored_graph_is_compacted_and_answers_new_settings_before_any_new_edit(string release)
    {
        Thaw(release, "influence.db", Log);
        Assert.Null(Succeed("compact", "--json", "--log", Log).Json["heldBackBy"]);
        foreach (string graph in (string[])["sketch", "incinf", "chunked"])
        {
            JsonNode last = Published(graph, "--snapshots")[^1];
            Succeed("configure", "--k", "1", "--graph", graph, "--log", Log);
            Succeed("worker", "--until-end", "--log", Log);
            JsonNode next = Published(graph, "--snapshots")[^1];
            Assert.Equal((long)last["sequence"]! + 1, (long)next["sequence"]!);
            Assert.Equal((long)last["position"]!, (long)next["position"]!);
            Assert.Single(Seeds(next));
            Assert.Equal(1, (int)Succeed("replay", "--verify", "--graph", graph, "--json", "--log", Log).Json["snapshots"]!);
        }
    }

    [Theory]
    [MemberData(nameof(Releases))]
    public void A_stored_graph_is_split_from_its_checkpoint(string release)
    {
        Thaw(release, "influence.db", Log);
        string wide = Folder.PathOf("wide.db");
        Succeed("graphs", "copy", "sketch", "--to-log", wide, "--partitions", "3", "--log", Log);
        Succeed("configure", "--shards", "3", "--graph", "sketch", "--log", wide);
        Assert.Equal(On(Log, "export"), On(wide, "export"));

        string[] run = ["run", Path.Combine(Root, release, "after.jsonl"), "--json"];
        Assert.Equal(On(Log, run), On(wide, run));
        Assert.Equal(On(Log, "export"), On(wide, "export"));
        On(wide, "replay", "--verify");

        string On(string log, params string[] call) => Succeed([.. call, "--graph", "sketch", "--log", log]).Output;
    }

    [Theory]
    [MemberData(nameof(Releases))]
    public void The_read_model_opens_whole_and_goes_on(string release)
    {
        Thaw(release, "influence.db", Log);
        Thaw(release, "influence.db.read-model", Folder.PathOf("model.db"));

        // With the outputs gone from the log, only the stored model can answer.
        using (var log = EventLogs.Open(Log))
        {
            foreach (var topic in (Topic[])[Topic.SeedSetChanged, Topic.InfluenceSnapshots])
                log.Truncate(topic, 0, log.Range(topic, 0).End);
        }

        using var projector = new ToolProcess("projector", "--log", Log, "--read-model", Folder.PathOf("model.db"), "--urls", "http://127.0.0.1:0");
        projector.AwaitNote("Serving");
        using var api = new ApiClient(Regex.Match(projector.Error, @"http://127\.0\.0\.1:\d+").Value);
        Assert.All(Lines(release, "answers.tsv").Select(line => line.Split('\t')), pair => AssertKeeps(JsonNode.Parse(pair[1]), api.Await(pair[0]).Json));

        // The release's model had no tenures. They follow from its changes.
        JsonArray changes = api.Get("/graphs/sketch/seeds/history").Json["changes"]!.AsArray();
        Assert.All(changes[^1]!["seeds"]!.AsArray(), seed => Assert.Equal(
            (string?)changes.Last(change => change!["added"]!.AsArray().Any(id => (string?)id == (string?)seed!["id"]))!["time"],
            (string?)seed!["since"]));

        long position = (long)api.Get("/graphs/incinf/top").Json["position"]!;
        Succeed("run", Feed("di ann"), "--graph", "incinf", "--log", Log);
        api.Await("/graphs/incinf/top", top => (long)top.Json["position"]! == position + 1);

        // The release's model had no place for a track record.
        var days = Enumerable.Range(1, 3)
            .Select(day => $$"""{"op":"interact","source":"ann","target":"fan-{{day}}","time":"2026-02-0{{day}}T08:00:00Z"}""");
        string laterFeed = Feed(string.Join('\n', days));
        Succeed("run", laterFeed, "--graph", "later", "--horizon", "1d", "--k", "1", "--every", "1", "--log", Log);
        api.Await("/graphs/later/top", top => (long?)top.Json["trackRecord"]?["reached"] == 1);
    }

    [Theory]
    [MemberData(nameof(Releases))]
    public void The_bytes_of_each_record_decode(string release)
    {
        Assert.Equal((Ops.AddEdge, "di", "bo"), Read<GraphChange>(Topic.GraphChanges) is var change ? (change.op, change.source, change.target) : default);
        Assert.Equal(new DateTime(2026, 1, 21, 0, 0, 0, DateTimeKind.Utc), change.time);
        Assert.Equal(3, Read<SeedSetChanged>(Topic.SeedSetChanged).seeds.Count);
        Assert.Equal("ann", Read<InfluenceSnapshot>(Topic.InfluenceSnapshots).settings["pin"]);
        Assert.Equal(Redactor.DigestOf("family-celf", "gone"), Read<Redaction>(Topic.Redactions).digest);
        Assert.Equal("not a change"u8, Read<DeadLetter>(Topic.DeadLetters).value!);
        Assert.True(Read<SourceProgress>(Topic.Sources).complete);
        Assert.InRange(Read<CheckpointManifest>(Topic.Checkpoints).position, 300, 3500);
        Assert.Empty(Read<PartitionState>(Topic.PartitionStates).halted);

        T Read<T>(Topic topic) where T : Avro.Specific.ISpecificRecord =>
            new RecordCodec().Decode<T>(topic, File.ReadAllBytes(Path.Combine(Root, release, "records", $"{topic}.avro")));
    }

    [Fact]
    public void A_log_of_a_newer_format_is_refused_and_left_untouched()
    {
        const int LastByteOfUserVersion = 63;
        Thaw("1.0.0", "influence.db", Log);
        byte[] newer = File.ReadAllBytes(Log);
        newer[LastByteOfUserVersion] = 99;
        File.WriteAllBytes(Log, newer);
        foreach (string line in (string[])["worker --until-end", "configure --k 2", "compact", "erase ann", "seeds"])
            Assert.Contains("Use a newer release", Refused([.. line.Split(' '), "--log", Log]));
        Assert.Equal(newer, File.ReadAllBytes(Log));
    }

    [Fact]
    public void A_checkpoint_of_a_newer_format_halts_its_graph_and_is_left_untouched()
    {
        Thaw("1.0.0", "influence.db", Log);
        using var log = EventLogs.Open(Log);
        log.Append(
            [
                .. Manifests().Select(record => new LogEntry(
                    Topic.Checkpoints, 0, record.Key, log.Codec.Encode(Topic.Checkpoints, log.Codec.Decode<CheckpointManifest>(Topic.Checkpoints, record.Value!) with { format = 99 }))),
            ],
            Cancellation);
        long[] offsets = [.. Manifests().Select(record => record.Offset)];

        var outcome = Call("run", Feed("a b"), "--graph", "incinf", "--log", Log);
        Assert.Equal((1, ""), (outcome.Code, outcome.Output));
        Assert.Contains("format 99, which needs a newer release", outcome.Error);
        Assert.Contains("'incinf' needs the rest", Succeed("compact", "--log", Log).Output);
        Assert.Equal(offsets, Manifests().Select(record => record.Offset));

        IEnumerable<LogRecord> Manifests() =>
            log.ReadAll(Topic.Checkpoints, 0, Cancellation).Where(record => record.Value is not null && record.Key!.EndsWith("/incinf", StringComparison.Ordinal));
    }

    /// <summary>Another engine version sees the same graph, and may choose another set that is as good.</summary>
    private static void AssertGoesOnAlike(JsonNode expected, JsonNode actual)
    {
        foreach (string field in (string[])["graph", "sequence", "position", "time", "vertices", "edges", "settings"])
            AssertKeeps(expected[field], actual[field]);
        Assert.InRange(Spread(actual) / Spread(expected), 0.9, 1.1);
    }

    private static void AssertEachGoesOnFromTheLast(JsonNode[] changes)
    {
        Assert.Equal(Enumerable.Range(1, changes.Length), changes.Select(change => (int)change["sequence"]!));
        foreach (var (before, after) in changes.Zip(changes.Skip(1)))
        {
            var carried = Seeds(before).Except(Ids(after["removed"])).Concat(Ids(after["added"]));
            Assert.Equal(carried.Order(), Seeds(after).Order());
        }

        static IEnumerable<string> Ids(JsonNode? list) => list!.AsArray().Select(id => (string)id!);
    }

    private static void AssertKeeps(JsonNode? expected, JsonNode? actual)
    {
        if (expected is JsonObject fields)
        {
            Assert.All(fields, field => AssertKeeps(field.Value, actual![field.Key]));
        }
        else if (expected is JsonArray items)
        {
            Assert.Equal(items.Count, actual!.AsArray().Count);
            Assert.All(items, (item, index) => AssertKeeps(item, actual[index]));
        }
        else
        {
            Assert.Equal(expected?.ToJsonString(), actual?.ToJsonString());
        }
    }

    private static void Thaw(string release, string name, string path)
    {
        using var packed = new GZipStream(File.OpenRead(Path.Combine(Root, release, $"{name}.gz")), CompressionMode.Decompress);
        using var file = File.Create(path);
        packed.CopyTo(file);
    }

    private JsonNode[] Published(string graph, params string[] options) =>
        Succeed(["watch", "--graph", graph, "--from-start", "--until-end", "--json", "--log", Log, .. options]).Objects;

    private string[] Lines(string release, string name)
    {
        Thaw(release, name, Folder.PathOf(name));
        return File.ReadAllLines(Folder.PathOf(name));
    }
}
