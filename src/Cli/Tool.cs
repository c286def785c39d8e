using System.CommandLine;
using System.CommandLine.Parsing;
using Influence.Cli.Commands;
using Influence.Cli.Options;
using Influence.Cli.Printing;

namespace Influence.Cli;

/// <summary>From arguments to an exit code.</summary>
internal static class Tool
{
    public static int Run(string[] args, Surroundings surroundings, CancellationToken cancellation)
    {
        var terminal = new Terminal(surroundings);
        try
        {
            Dispatch(args, surroundings, terminal, cancellation);
            return ExitCodes.Done;
        }
        catch (Exception failure)
        {
            var (code, message) = ExitCodes.Of(failure);
            if (message is not null)
                terminal.Note(message);
            return code;
        }
    }

    public static RootCommand Commands() => Root(CommandCatalog.All);

    private static RootCommand Root(IEnumerable<CommandCatalog.Entry> entries)
    {
        var root = new RootCommand(
            "Keeps finding the k accounts that together reach the most people in a changing social graph.");
        foreach (var entry in entries)
            root.Add(entry.Create());
        return root;
    }

    private static void Dispatch(string[] args, Surroundings surroundings, Terminal terminal, CancellationToken cancellation)
    {
        var named = CommandCatalog.All.FirstOrDefault(entry => entry.Name == args.FirstOrDefault());
        var root = named is null ? Commands() : Root([named]);
        var typed = Parse(root, args is [] or ["help", ..] ? [.. args.Skip(1), "--help"] : args);
        if (typed is { CommandResult.Command: ToolCommand command, Action: null or { Terminating: false } } && typed.Errors.Count == 0)
        {
            var inherited = InheritedOptions.Read(surroundings).For(typed);
            var parsed = Parse(root, [.. command.Words, .. inherited, .. args.SkipWhile(arg => arg != command.Name).Skip(1)]);
            if (parsed.Errors.Count > 0)
                throw new UsageException($"In appsettings.json or an INFLUENCE_ variable: {parsed.Errors[0].Message}");
            Run(command, new Invocation(parsed, typed, terminal, cancellation));
        }
        else if (typed.Errors.Count > 0)
            throw Misuse(typed);
        else
            terminal.Write(HelpText.Of(typed));
    }

    private static void Run(ToolCommand command, Invocation call)
    {
        try
        {
            command.Run(call);
        }
        catch (OperationCanceledException) when (command.AfterInterruption is { } advice)
        {
            throw new CheckFailedException($"Interrupted. {advice}");
        }
    }

    // Ids and file names may begin with @, so that is no response file.
    private static ParseResult Parse(RootCommand root, string[] args) =>
        root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });

    private static UsageException Misuse(ParseResult typed)
    {
        if (typed.CommandResult.Command is ToolCommand { Subcommands.Count: 0 } command)
        {
            // A mistyped option displaces what follows it, and the parser would blame that.
            var loose = typed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens).Select(token => token.Value);
            string? unknown = loose.Concat(typed.UnmatchedTokens).FirstOrDefault(text => text is ['-', _, ..]);
            string cause = unknown is not null ? $"{command.Name} has no option {unknown.Split('=')[0]}."
                : command.Arguments.FirstOrDefault() is { Arity.MinimumNumberOfValues: > 0 } needed && !loose.Any() && typed.Errors.Count == 1
                    ? $"{command.Name} needs its {needed.Name}, as in: influence {command.Examples[0]}"
                    : typed.Errors[0].Message;
            return new UsageException($"{cause}\nSee: influence {string.Join(' ', command.Words)} --help");
        }

        string names = string.Join(", ", typed.CommandResult.Command.Subcommands.Select(each => each.Name));
        string fault = typed.UnmatchedTokens is [var first, ..] ? $"'{first}' is no command." : typed.Errors[0].Message;
        if (typed.CommandResult.Command is ToolCommand group)
            return new UsageException($"{group.Name} needs one of {names}.\nSee: influence {group.Name} --help");
        return new UsageException($"{fault} Begin with one of {names}.\nSee: influence --help");
    }
}
