using System.Collections;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Influence.Cli;

/// <summary>All that the tool takes from its process, so that it can run inside another.</summary>
/// <param name="Folder">Where appsettings.json is looked for.</param>
internal sealed record Surroundings(
    Stream Input, Stream Output, TextWriter Error, string Folder, IReadOnlyDictionary<string, string?> Variables)
{
    public bool OutputIsTerminal { get; init; }

    public bool ErrorIsTerminal { get; init; }

    public static Surroundings OfProcess()
    {
        // Results are UTF-8, which a Windows console would show in its old code page.
        if (OperatingSystem.IsWindows() && !(Console.IsOutputRedirected && Console.IsErrorRedirected))
            Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        Dictionary<string, string?> variables = [];
        foreach (DictionaryEntry entry in Environment.GetEnvironmentVariables())
            variables[(string)entry.Key] = (string?)entry.Value;
        return new Surroundings(Console.OpenStandardInput(), OpenOutput(), Console.Error, ".", variables)
        {
            OutputIsTerminal = !Console.IsOutputRedirected,
            ErrorIsTerminal = !Console.IsErrorRedirected && variables.GetValueOrDefault("TERM") != "dumb",
        };
    }

    // The console's own stream hides a closed pipe, so `influence watch | head` would never end. Files keep that stream,
    // because a FileStream writes at offsets of its own and would overwrite what shares the descriptor.
    private static Stream OpenOutput()
    {
        if (OperatingSystem.IsWindows() || !Console.IsOutputRedirected)
            return Console.OpenStandardOutput();
        var pipe = new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
        if (!pipe.CanSeek)
            return pipe;
        pipe.Dispose();
        return Console.OpenStandardOutput();
    }
}
