using Influence.Cli.Commands;
using Influence.Cli.Commands.Graphs;

namespace Influence.Cli;

/// <summary>The commands, by the task that they serve. Declaring all their options would delay the one that is named.</summary>
internal static class CommandCatalog
{
    public static readonly Group[] Groups =
    [
        new("Try it on a file",
        [
            new("demo", () => new DemoCommand()),
            new("generate", () => new GenerateCommand()),
            new("backtest", () => new BacktestCommand()),
            new("run", () => new RunCommand()),
        ]),
        new("Keep the seeds current",
        [
            new("ingest", () => new IngestCommand()),
            new("configure", () => new ConfigureCommand()),
            new("serve", () => new ServeCommand()),
            new("watch", () => new WatchCommand()),
            new("forward", () => new ForwardCommand()),
        ]),
        new("Ask about a file or a log",
        [
            new("seeds", () => new SeedsCommand()),
            new("estimate", () => new EstimateCommand()),
            new("explain", () => new ExplainCommand()),
            new("diff", () => new DiffCommand()),
            new("export", () => new ExportCommand()),
        ]),
        new("Analyse",
        [
            new("replay", () => new ReplayCommand()),
            new("compare", () => new CompareCommand()),
            new("coarsen", () => new CoarsenCommand()),
            new("portfolio", () => new PortfolioCommand()),
        ]),
        new("Operate",
        [
            new("worker", () => new WorkerCommand()),
            new("projector", () => new ProjectorCommand()),
            new("status", () => new StatusCommand()),
            new("graphs", () => new GraphsCommand()),
            new("rescue", () => new RescueCommand()),
            new("erase", () => new EraseCommand()),
            new("compact", () => new CompactCommand()),
        ]),
    ];

    public static IEnumerable<Entry> All => Groups.SelectMany(group => group.Entries);

    internal sealed record Group(string Task, Entry[] Entries);

    internal sealed record Entry(string Name, Func<ToolCommand> Create);
}
