using System.CommandLine;
using Influence.QueryProjector.Http;

namespace Influence.Cli.Options;

/// <summary>How the API and the dashboard are offered.</summary>
internal sealed class ApiChoice(Command command)
{
    private readonly ServerChoice server = new(command, "Serve the dashboard and the API here.", "http://localhost:8080");

    private readonly Option<bool> allowWrites = command.Flag(
        "--allow-writes", "Accept changes at POST /graphs/NAME/changes, and settings from the dashboard and the API.");

    public IEnumerable<Option> All => [.. server.All, allowWrites];

    public (ServerOptions Server, bool AllowWrites) Read(Invocation call) => (server.Read(call)!, call.Get(allowWrites));
}
