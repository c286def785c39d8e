using System.CommandLine;
using System.CommandLine.Help;
using Influence.Cli.Commands;

namespace Influence.Cli.Printing;

/// <summary>The parser's help, with examples, and with the tool's commands grouped by task.</summary>
internal static class HelpText
{
    private static readonly string[] FirstExamples = ["demo", "run follows.csv --k 20"];

    /// <summary>Also answers --version, which is no help and gets no examples.</summary>
    public static string Of(ParseResult typed)
    {
        if (typed.Action is not HelpAction)
            return Printed(typed);
        if (typed.CommandResult.Command is ToolCommand command)
            return $"{Printed(typed)}\n{Examples(command.Examples)}";

        var commands = typed.CommandResult.Command.Subcommands.ToDictionary(each => each.Name);
        foreach (var each in commands.Values)
            each.Hidden = true;
        int width = commands.Keys.Max(name => name.Length);
        var groups = CommandCatalog.Groups.Select(group => Section(group.Task, group.Entries.Select(Line)));
        string opening = Printed(typed).Replace(" [options]", " COMMAND [options]", StringComparison.Ordinal);
        return string.Join('\n', [opening, .. groups, Examples(FirstExamples)]);

        string Line(CommandCatalog.Entry entry) => $"{entry.Name.PadRight(width)}  {commands[entry.Name].Description}";
    }

    private static string Printed(ParseResult typed)
    {
        using var text = new StringWriter();
        typed.Invoke(new InvocationConfiguration { Output = text, Error = text, EnableDefaultExceptionHandler = false });
        return $"{text.ToString().TrimEnd()}\n";
    }

    private static string Examples(IEnumerable<string> examples) =>
        Section("Examples", examples.Select(example => $"influence {example}"));

    private static string Section(string title, IEnumerable<string> lines) =>
        $"{title}:\n{string.Concat(lines.Select(line => $"  {line}\n"))}";
}
