using System.CommandLine;
using Influence.Cli.Printing;
using Influence.Core.Settings;
using Influence.Hosting;
using Influence.Ingest;
using Influence.Records;

namespace Influence.Cli.Options;

/// <summary>The feed, and how to read it.</summary>
internal sealed class FeedOptions(Command command, bool optional = false)
{
    public const string StandardInput = "standard input";

    private readonly Argument<string[]> file = command.File(
        "An edge table, a workbook, Parquet, a graph file or JSON, also compressed or in an archive; - is standard input. " +
        $"Several files make one feed.{(optional ? " Without it, the graph comes from --log." : "")}",
        optional ? ArgumentArity.ZeroOrMore : ArgumentArity.OneOrMore);

    private readonly Option<string> graph = command.Graph();

    private readonly FormatOptions formats = new(command);

    public IEnumerable<Option> Reading => formats.All;

    /// <summary>The first, if there are several. Standard input and URLs always stand alone.</summary>
    public string? Path(Invocation call) => call.Get(file)?.FirstOrDefault();

    public string Graph(Invocation call) => call.Get(graph)!;

    public ReadOptions Read(Invocation call, IReadOnlyDictionary<string, string> named)
    {
        var settings = GraphSettings.Default.With(named);

        // These two append to a graph, whose logged settings count as well.
        if (command.Name is not ("ingest" or "run"))
            GraphRemarks.NoteIdle(call, settings, named);
        return Read(call, settings);
    }

    public ReadOptions Read(Invocation call, GraphSettings settings)
    {
        var ofGraph = new ReadOptions { Graph = Graph(call), OptionNaming = FeedWording.Option }.For(settings);
        return formats.Apply(call, ofGraph).Checked();
    }

    /// <summary>The changes of the graph that --graph names. They can be read more than once.</summary>
    public IEnumerable<GraphChange> ChangesOfGraph(Invocation call, Feed feed) => OfGraph(call, feed.Summary, feed.Changes);

    /// <summary>Those of them that follow the feed's links.</summary>
    public IEnumerable<GraphChange> LaterChangesOfGraph(Invocation call, GraphFeed feed) =>
        OfGraph(call, feed.Summary, feed.LaterChanges);

    /// <summary>Refuses to write a result over a file that is being read.</summary>
    public void RefuseOverwriting(Invocation call, params string?[] targets)
    {
        foreach (string feed in call.Get(file) ?? [])
        {
            if (targets.OfType<string>().Any(target => FileIdentity.AreSame(target, feed == "-" ? "/dev/stdin" : feed)))
            {
                throw new UsageException(
                    $"{(feed == "-" ? "The file on standard input" : feed)} is the feed, and would be overwritten. " +
                    "Name another place for the result.");
            }
        }
    }

    /// <summary>Reads and checks the whole feed, and tells the user what was passed over.</summary>
    public Feed Open(Invocation call, ReadOptions options)
    {
        string name = CheckedName(call);
        Feed feed;
        using (var progress = call.Terminal.Progress($"Reading {name}"))
        {
            feed = Path(call) == "-"
                ? Feed.Read(call.Terminal.Input, name, options, call.Cancellation)
                : Feed.OpenAll(call.Get(file)!, options, progress.Report, call.Cancellation);
        }

        FeedReport.Remarks(call.Terminal, name, feed.Summary);
        return feed;
    }

    /// <summary>The same, where only the graph is wanted.</summary>
    public GraphFeed OpenGraph(Invocation call, ReadOptions options, int threads)
    {
        string name = CheckedName(call);
        GraphFeed feed;
        using (var progress = call.Terminal.Progress($"Reading {name}"))
        {
            feed = Path(call) == "-"
                ? GraphFeed.Read(call.Terminal.Input, name, options, threads, call.Cancellation)
                : GraphFeed.OpenAll(call.Get(file)!, options, threads, progress.Report, call.Cancellation);
        }

        FeedReport.Remarks(call.Terminal, name, feed.Summary);
        return feed;
    }

    /// <summary>What messages call the feed, unless it can be none.</summary>
    private string CheckedName(Invocation call)
    {
        string path = Path(call)!;
        if (path.Contains("://", StringComparison.Ordinal))
        {
            throw new UsageException(
                "A feed is a file, or - for standard input. Fetch the URL with another tool and pipe it in.");
        }

        string[] paths = call.Get(file)!;
        if (paths.FirstOrDefault(IsDatabase) is { } database)
            throw new UsageException($"{database} is a database, not a feed. For a log, give --log {database}.");
        if (path == "-")
            return StandardInput;
        return paths.Length > 1 ? $"the set of {paths.Length} files" : path;
    }

    private IEnumerable<GraphChange> OfGraph(
        Invocation call, FeedSummary summary, Func<DateTime?, IEnumerable<GraphChange>> changes)
    {
        string name = Graph(call);
        if (summary.Graphs is [_, ..] graphs && !graphs.Contains(name))
        {
            throw new UsageException(
                $"The feed has no graph '{name}'. Choose one with --graph: {string.Join(", ", graphs.Take(10))}.");
        }

        return changes(TimeProvider.System.GetUtcNow().UtcDateTime).Where(change => change.graph == name);
    }

    /// <summary>A pipe has no length, so nothing is taken from one.</summary>
    private static bool IsDatabase(string path)
    {
        const int SmallestPage = 512;
        try
        {
            if (!File.Exists(path) || new FileInfo(path).Length < SmallestPage)
                return false;
            using var handle = File.OpenHandle(path, share: FileShare.ReadWrite);
            Span<byte> start = stackalloc byte[16];
            return start[..RandomAccess.Read(handle, start, 0)].SequenceEqual("SQLite format 3\0"u8);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // Reading it as a feed will say why.
            return false;
        }
    }
}
