using System.CommandLine;
using Influence.Cli.Options;
using Influence.Cli.Printing;
using Influence.Cli.Running;
using Influence.Ingest;

namespace Influence.Cli.Commands;

internal sealed class IngestCommand : ToolCommand
{
    private readonly FeedOptions feeds;
    private readonly TopicChoice topics;
    private readonly Option<string> source;
    private readonly Option<bool> dryRun;
    private readonly SettingOptions settings;
    private readonly LogChoice logs;
    private readonly Option<bool> json;

    public IngestCommand() : base(
        "ingest", "Append a feed to the log, after any settings given here.",
        "ingest follows.csv --k 20", "ingest - --graph sport --log kafka://localhost:9092",
        "ingest wss://jetstream.example/subscribe --window 1h", "ingest --from-topic app.public.follows --log kafka://localhost:9092")
    {
        feeds = new(this, optional: true);
        Arguments[0].Description =
            "An edge table or JSON, plain, gzip or zstd; several files make one feed. - is standard input, and a ws[s]:// URL is Jetstream.";
        topics = new(this);
        source = this.Text("--source", "NAME", "Names this ingest, so that a feed already ingested counts again.");
        dryRun = this.Flag("--dry-run", "Read and check the feed, and write nothing.");
        settings = new(this);
        logs = new(this);
        json = this.Json();
    }

    public override string AfterInterruption => "What was appended stays. Ingesting the same file again goes on from there.";

    public override void Run(Invocation call)
    {
        var named = settings.ReadToAppend(call);
        var options = feeds.Read(call, named) with { SourceName = call.Get(source) };
        string? path = feeds.Path(call);
        if (path is null && !topics.IsNamed(call))
            throw new UsageException("Name a FILE, - for standard input, a ws:// URL, or --from-topic NAME.\nSee: influence ingest --help");
        if (path is not null && topics.IsTyped(call))
            throw new UsageException("--from-topic takes the place of FILE. Leave out one or the other.");
        if (path is not null)
            call.Refuse(topics.Details, "needs --from-topic.");

        var live = new LiveFeeds(call, logs.For(call, named), options.Graph, named, call.Get(dryRun));
        var result = path is null ? FollowTopic(call, live, options)
            : FeedUrl.IsOne(path) ? FollowSocket(call, live, options, new FeedUrl(path))
            : path == "-" && !call.Get(dryRun) ? FollowInput(call, live, options)
            : Append(call, options, named);
        FeedReport.Print(call.Terminal, result, call.Get(dryRun), call.Get(json));
    }

    private static IngestResult FollowInput(Invocation call, LiveFeeds live, ReadOptions options) => live.Follow(
        FeedOptions.StandardInput, (ingester, how) => ingester.AppendLive(call.Terminal.Input, FeedOptions.StandardInput, options, how, call.Cancellation));

    private static IngestResult FollowSocket(Invocation call, LiveFeeds live, ReadOptions options, FeedUrl url) =>
        live.Follow(url.ToString(), (ingester, how) => ingester.AppendLive(url, options, how, call.Cancellation));

    private IngestResult FollowTopic(Invocation call, LiveFeeds live, ReadOptions options)
    {
        using var topic = topics.Open(call, logs.Read(call));
        return live.Follow(
            $"topic {topic.Name}",
            (ingester, how) => ingester.AppendLive(topic, options, how with { UntilEnd = how.UntilEnd || topics.UntilEnd(call) }, call.Cancellation));
    }

    private IngestResult Append(Invocation call, ReadOptions options, Dictionary<string, string> named)
    {
        using var feed = feeds.Open(call, options);
        if (call.Get(dryRun))
            return new IngestResult(feed.Origin, feed.Summary, Appended: 0, AlreadyIngested: false);
        using var log = logs.For(call, named).OpenPatiently(call, create: true);
        return new Pipeline(call, log).Ingest(feed, named);
    }
}
