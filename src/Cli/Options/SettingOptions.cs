using System.CommandLine;
using Influence.Cli.Printing;
using Influence.Core.Settings;

namespace Influence.Cli.Options;

/// <summary>An option for each setting in the catalog.</summary>
internal sealed class SettingOptions(Command command)
{
    private readonly Dictionary<string, Option<string>> options = SettingCatalog.All.ToDictionary(
        setting => setting.Name,
        setting => command.Text($"--{setting.Name}", setting.ValueName, Describe(setting)));

    // A list may come from a pipe, which can be read only once.
    private Dictionary<string, string>? named;
    private bool hasRemarked;

    public IEnumerable<Option> All => options.Values;

    /// <summary>Only the settings that were named, so that a graph's others keep their values.</summary>
    /// <exception cref="InvalidSettingException">They are impossible.</exception>
    public Dictionary<string, string> ReadToAppend(Invocation call)
    {
        named ??= options.Where(pair => call.Has(pair.Value)).ToDictionary(pair => pair.Key, pair => Text(call, pair.Value));
        _ = GraphSettings.Default.With(named);
        return new(named);
    }

    /// <summary>The same for a command that keeps nothing in a log, and so has no use for shards.</summary>
    /// <exception cref="InvalidSettingException">They are impossible.</exception>
    public Dictionary<string, string> Read(Invocation call)
    {
        var given = ReadToAppend(call);
        if (given.Remove("shards") && call.Typed(options["shards"]) && !hasRemarked)
            call.Terminal.Note("--shards has no effect here: only the workers of a log spread a graph.");
        hasRemarked = true;
        return given;
    }

    private static string Text(Invocation call, Option<string> option)
    {
        string text = call.Get(option)!;
        if (option.Name is not ("--pin" or "--exclude" or "--track"))
            return text;

        // Scripts track handles such as @ann with no backslash, and must go on working.
        if (option.Name == "--track" && text is ['@', .. var path] && !text.Contains(',') && !File.Exists(path))
        {
            call.Terminal.Note($"There is no file {path}, so --track takes '{text}' for an account. '\\{text}' always is one.");
            return text;
        }

        return IdFile.Expand(option.Name, text);
    }

    private static string Describe(Setting setting)
    {
        string help = OptionNames.Reword(setting.Help);
        return string.IsNullOrEmpty(setting.Default) ? help : $"{help} [default: {setting.Default}]";
    }
}
