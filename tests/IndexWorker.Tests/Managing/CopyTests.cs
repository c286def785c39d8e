using Influence.Client;
using Influence.Core;
using Influence.EventLog;
using Influence.EventLog.Changes;
using Influence.IndexWorker.Replicas;
using Influence.Records;
using Influence.Tests;
using Microsoft.Extensions.Logging.Abstractions;
using static Influence.IndexWorker.Tests.Managing.Lives;
using static Influence.IndexWorker.Tests.Script;

namespace Influence.IndexWorker.Tests.Managing;

public sealed class CopyTests : IDisposable
{
    private readonly TestLog _from = TestLog.Create(LogKind.Sqlite);
    private readonly TestLog _to = TestLog.Create(LogKind.Sqlite, partitions: 2);
    private readonly IEventLog _source;
    private readonly IEventLog _destination;

    public CopyTests()
    {
        _source = _from.Open();
        _destination = _to.Open();
    }

    public void Dispose()
    {
        _from.Dispose();
        _to.Dispose();
    }

    [Theory]
    [InlineData(LogKind.Sqlite, false)]
    [InlineData(LogKind.Sqlite, true)]
    [InlineData(LogKind.Kafka, false)]
    [InlineData(LogKind.Kafka, true)]
    public void A_copy_that_is_killed_at_any_write_resumes_and_publishes_what_its_original_did(LogKind kind, bool compacted)
    {
        Assert.SkipUnless(SlowTests.AreWanted, SlowTests.LeftOut);
        Live(compacted);
        using var test = TestLog.Create(kind, partitions: 2);
        IEventLog destination = test.Open();
        var random = new Random(20);
        List<string> names = [];
        for (bool killed = true; killed;)
        {
            string name = names.Count == 0 ? "g" : $"copy{names.Count}";
            killed = Record.Exception(() => Copy(new DyingLog(destination, names.Count, random), name)) is KilledException;
            Copy(destination, name);
            names.Add(name);
        }

        destination.RunToEnd();
        Assert.InRange(names.Count, 8, 40);
        Assert.Single(names.Select(name => RecordsOf(destination, name)).Distinct());
        Assert.All(names, name =>
        {
            Assert.Equal(_source.AllOutputs(), destination.AllOutputs(name));
            Assert.Equal(Reasons(_source, "g"), Reasons(destination, name));
            var labels = Labels.Read(destination, destination.PartitionOf(name), Cancellation);
            Assert.Equal("Quillon", labels.Of(name, "acct0")?.name);
        });
        Assert.Equal(_source.OutputBytes(), destination.OutputBytes());
        Assert.Equal(
            _source.Published<Redaction>(Topic.Redactions, "g"), destination.Published<Redaction>(Topic.Redactions, "g"));
        destination.AssertVerifies();
        destination.AssertVerifies(names[^1]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_worker_on_the_destination_adds_no_tick_until_the_copy_has_a_record_of_its_own(bool compacted)
    {
        Live(compacted);
        _source.Append(Link("late", "comer"));
        var worker = new Worker(_destination, new WorkerOptions { TickDelay = TimeSpan.Zero }, NullLogger.Instance);
        await using var running = new RunningWorker(worker);
        await Until(() => worker.IsReady);

        new GraphCopy(_source, "g", _destination) { RecordsPerBatch = 5, Progress = _ => Thread.Sleep(40) }.Run(Cancellation);
        await Until(() => _destination.AllOutputs().Count >= _source.AllOutputs().Count);
        await Task.Delay(200, Cancellation);
        _source.Append(Stretch(seed: 9));
        _source.RunToEnd();
        Copy(_destination);
        await Until(() => _destination.AllOutputs().Count >= _source.AllOutputs().Count);
        Assert.Equal(_source.AllOutputs(), _destination.AllOutputs());

        _destination.Append(Link("its", "own"));
        await Until(() => _destination.Snapshots().Count > _source.Snapshots().Count);
        Assert.Contains("changes of its own", Assert.Throws<LogAddressException>(() => Copy(_destination)).Message);
    }

    [Fact]
    public void A_copy_catches_up_across_compactions_of_both_logs_but_not_across_changes_that_are_gone()
    {
        Live(compacted: false);
        Copy(_destination);
        _source.Append(Stretch(seed: 4, "other"));
        _source.Compact();
        _destination.Compact();
        _source.Append(Stretch(seed: 5));
        _source.RunToEnd();
        Copy(_destination);
        Assert.Equal(new CopyResult(0, 0, 0, 0), Copy(_destination));
        _destination.RunToEnd();
        Assert.Equal(_source.AllOutputs(), _destination.AllOutputs());

        _source.Append(Stretch(seed: 6));
        _source.Compact();
        Assert.Contains("has dropped changes", Assert.Throws<LogAddressException>(() => Copy(_destination)).Message);
    }

    [Fact]
    public void A_rescue_holds_in_the_copy_from_the_same_record()
    {
        _source.Append([.. Opening(), .. Stretch(seed: 1), Mark("from-the-future"), Configure("k=1"), .. Stretch(seed: 2)]);
        _source.RunToEnd();
        Copy(_destination, "early");
        Rescuing.Request(_source, "g", new Dictionary<string, string> { ["k"] = "4" }, skip: true, Cancellation);
        _source.RunToEnd();
        Copy(_destination);
        _destination.RunToEnd();

        Assert.Equal("4", _destination.Snapshots()[^1].settings["k"]);
        Assert.Equal(_source.AllOutputs(), _destination.AllOutputs());
        Assert.Equal(Reasons(_source, "g"), Reasons(_destination, "g"));
        _destination.AssertVerifies();
        Assert.Contains("rescued", Assert.Throws<LogAddressException>(() => Copy(_destination, "early")).Message);
    }

    [Fact]
    public async Task Outputs_of_another_engine_are_taken_as_given_even_by_a_worker_that_was_running()
    {
        GraphChange[] old = [Opening()[0], .. Stretch(seed: 1)];
        var fold = new GraphFold(new Replica("g"), EngineOptions.Default);
        _source.Append(old);
        foreach (Outputs outputs in old.Select(change => fold.Apply(Change.Of(change))).OfType<Outputs>())
        {
            if (outputs.Change is { } change)
                Publish(Topic.SeedSetChanged, Codec.Encode(Topic.SeedSetChanged, change with { engine = 1 }));
            Publish(Topic.InfluenceSnapshots, Codec.Encode(Topic.InfluenceSnapshots, outputs.Snapshot with { engine = 1 }));
        }

        _source.Append(Stretch(seed: 2));
        _source.RunToEnd();
        var worker = new Worker(_destination, new WorkerOptions(), NullLogger.Instance);
        await using var running = new RunningWorker(worker);
        await Until(() => worker.IsReady);
        Copy(_destination);
        await Until(() => _destination.Snapshots().LastOrDefault()?.sequence == _source.Snapshots()[^1].sequence);
        Assert.Equal(_source.OutputBytes(), _destination.OutputBytes());
        _destination.AssertVerifies();

        void Publish(Topic topic, byte[] value) => _source.Append([_source.Entry(topic, "g", value)], Cancellation);
    }

    [Fact]
    public void Only_the_graphs_own_cursors_go_with_it_and_only_under_its_own_name()
    {
        Live(compacted: true);
        _source.Append(Link("a", "b") with { origin = "topic-3", ordinal = 1 });
        string[] own = ["g.file1", "g.file3", "topic", "handler:mail:g"];
        string[] others = ["other.file2", "handler:mail:other"];
        Array.ForEach([.. own, .. others], (string origin) => _source.WriteCursor(origin));
        _source.WriteCursor("socket", """{"time":1,"graph":"g"}""");

        Assert.Equal(0, Copy(_destination, "renamed").Cursors);
        Assert.Equal(own.Length + 1, Copy(_destination).Cursors);
        Assert.All([.. own, "socket"], origin => Assert.True(_destination.HasCursor(origin)));
        Assert.DoesNotContain(others, _destination.HasCursor);
    }

    [Fact]
    public void A_destination_that_is_something_else_is_refused_and_left_as_it_was()
    {
        Live(compacted: false);
        using var third = TestLog.Create(LogKind.Sqlite);
        IEventLog lookalike = third.Open();
        lookalike.Append([.. Stretch(seed: 7), .. Stretch(seed: 8), .. Stretch(seed: 9), .. Stretch(seed: 10)]);
        _destination.Append(Link("a", "b", "taken"), Link("a", "b", "deleted"));
        _destination.Delete("deleted");
        new GraphCopy(_source, "other", _destination) { Name = "of-other" }.Run(Cancellation);
        new GraphCopy(lookalike, "g", _destination) { Name = "of-lookalike" }.Run(Cancellation);

        Assert.All(["taken", "deleted", "of-other", "of-lookalike"], name =>
        {
            int before = RecordsOf(_destination, name);
            Assert.Throws<LogAddressException>(() => Copy(_destination, name));
            Assert.Equal(before, RecordsOf(_destination, name));
        });
    }

    [Fact]
    public void A_graph_that_took_a_deleted_ones_name_is_copied_with_its_numbers()
    {
        Live(compacted: false);
        _source.Delete();
        _source.Append([.. Opening(), .. Stretch(seed: 1)]);
        _source.RunToEnd();
        Copy(_destination);
        _destination.RunToEnd();
        Assert.Equal(_source.AllOutputs(), _destination.AllOutputs());
        _destination.AssertVerifies();
    }

    private static int RecordsOf(IEventLog log, string graph) =>
        log.ReadAll(Topic.GraphChanges, log.PartitionOf(graph), Cancellation).Count(record => record.Key == graph);

    private static string[] Reasons(IEventLog log, string graph) =>
        [.. log.Published<DeadLetter>(Topic.DeadLetters, graph).Select(letter => letter.reason).Order()];

    private CopyResult Copy(IEventLog destination, string name = "g") =>
        new GraphCopy(_source, "g", destination) { Name = name, RecordsPerBatch = 16 }.Run(Cancellation);

    /// <summary>Another graph's records lie between, so that no offset is the same in the copy.</summary>
    private void Live(bool compacted)
    {
        _source.Append([.. Opening(), .. Stretch(seed: 1), .. Stretch(seed: 2, "other"), Link("no", "")]);
        _source.Append(Mark(Ops.Erase) with { id = "acct1" });
        if (compacted)
            _source.Compact();
        _source.Append([_source.Entry(Topic.GraphChanges, "g", "garbage"u8.ToArray())], Cancellation);
        _source.Append([Mark(Ops.Erase) with { id = "acct2" }, Link("", "no"), .. Stretch(seed: 3)]);
        _source.RunToEnd();
    }
}
