using System.CommandLine;
using Influence.Cli.Options;
using Influence.Cli.Printing;
using Influence.Core.Graphs;
using Influence.Core.Settings;
using Influence.Records;

namespace Influence.Cli.Commands;

internal sealed class ExportCommand : ToolCommand
{
    private readonly GraphSource source;
    private readonly Option<bool> accounts;
    private readonly Option<bool> verbatim;
    private readonly Option<bool> json;

    public ExportCommand() : base(
        "export", "Print a graph as CSV, with the probability of each edge.",
        "export follows.csv --probability trivalency", "export --log influence.db --at 5000", "export --accounts")
    {
        source = new(this);
        accounts = this.Flag(
            "--accounts", "Print the names, links and tags of its accounts instead, in a form that can be ingested.");
        verbatim = this.Flag("--verbatim", CsvWriter.VerbatimHelp);
        json = this.Json();
    }

    public override void Run(Invocation call)
    {
        var csv = new CsvWriter(call, call.Get(verbatim), call.Terminal.OutputIsTerminal);
        if (!source.TryInShards(call, sharded => Write(() => sharded.Accounts().Graph.Profiles(), sharded.Edges)))
        {
            var graph = source.Load(call).Graph;
            Write(graph.Profiles, graph.Edges);
        }

        csv.Finish();

        void Write(Func<IEnumerable<(string, Profile)>> profiles, Func<IEnumerable<(string, string, double)>> edges)
        {
            if (call.Get(accounts))
                WriteAccounts(call, csv, profiles());
            else
                WriteEdges(call, csv, edges());
        }
    }

    /// <summary>In a table's cell a semicolon or a bar would separate two tags.</summary>
    private static string ListOf(IEnumerable<string> tags) =>
        IdList.Write(tags).Replace(";", @"\;", StringComparison.Ordinal).Replace("|", @"\|", StringComparison.Ordinal);

    private void WriteEdges(Invocation call, CsvWriter csv, IEnumerable<(string Source, string Target, double Probability)> edges)
    {
        var lines = edges.Select(edge => JsonLines.Line(new { edge.Source, edge.Target, edge.Probability }));
        if (call.Get(json))
            csv.Write(call.Terminal.Output, "", lines);
        else
            csv.WriteEdges(call.Terminal.Output, edges);
    }

    private void WriteAccounts(Invocation call, CsvWriter csv, IEnumerable<(string Id, Profile Profile)> described)
    {
        if (call.Get(json))
            csv.Write(call.Terminal.Output, "", described.Select(account => Event(account.Id, account.Profile)));
        else
            csv.Write(call.Terminal.Output, "id,name,url,tags\n", described.Select(account => Row(account.Id, account.Profile)));

        static string Event(string id, Profile profile) =>
            JsonLines.Line(new { op = Ops.AddVertex, id, profile.Name, profile.Url, profile.Tags });

        string Row(string id, Profile profile) =>
            $"{csv.Cell(id)},{csv.Cell(profile.Name ?? "")},{csv.Cell(profile.Url ?? "")},{csv.Cell(ListOf(profile.Tags))}\n";
    }
}
