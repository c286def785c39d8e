using System.Threading.RateLimiting;
using Influence.QueryProjector.Http;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Influence.QueryProjector.Routes;

/// <param name="write">Null if writes are off.</param>
internal sealed class SettingsRoute(SettingsWriter? write) : IDisposable
{
    // An edit reads a list and writes it back whole, so two at once would lose one.
    private readonly ConcurrencyLimiter turns = new(new() { PermitLimit = 1, QueueLimit = Limits.WaitingWrites });

    public void Map(IEndpointRouteBuilder graph) => graph.MapPut("/settings", Change)
        .Accepts<SettingsRequest>("application/json")
        .Produces<AcceptedSettings>(202)
        .WithName("changeSettings")
        .WithSummary("Changes k, the budget, pins or exclusions, or starts or ends a campaign. Needs ProjectorOptions.Appender.");

    public void Dispose() => turns.Dispose();

    private async Task<IResult> Change(HttpRequest request, string graph, CancellationToken cancellation)
    {
        if (write is null)
            throw RefusalException.WritesDisabled();
        string name = Parameters.Graph(graph);
        var edit = SettingsBody.Read(await Bodies.ReadAsync(request, Limits.SettingsBytes));
        using var turn = await turns.AcquireAsync(1, cancellation);
        if (!turn.IsAcquired)
            throw RefusalException.TooManyWrites();
        var undo = write(name, edit);
        return Results.Accepted(value: new AcceptedSettings(name, edit.Campaign, undo is null ? null : SettingsBody.Write(undo)));
    }
}
