using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Http;

namespace Influence.QueryProjector.Http;

/// <summary>Marks a route at which those who are admitted have no rate limit.</summary>
internal sealed class Unmetered;

/// <summary>Decides whether a request is answered at all.</summary>
internal sealed class Gate(ServerOptions options) : IDisposable
{
    private const string Scheme = "Bearer ";

    private readonly byte[]? tokenHash = options.Token is null ? null : Hash(options.Token);

    // Requests without the token are counted apart, so that they cannot use up the share of those behind the same proxy.
    private readonly PartitionedRateLimiter<(IPAddress?, bool)> rates = PartitionedRateLimiter.Create(((IPAddress?, bool) client) =>
        RateLimitPartition.GetTokenBucketLimiter(client, _ => new TokenBucketRateLimiterOptions
        {
            TokenLimit = options.RateLimit,
            TokensPerPeriod = options.RateLimit,
            ReplenishmentPeriod = TimeSpan.FromSeconds(1),
        }));

    /// <summary>Null lets the request in.</summary>
    public RefusalException? Check(HttpContext context)
    {
        var request = context.Request;

        bool applicationAuthorizes = context.GetEndpoint()?.Metadata.GetMetadata<IAuthorizeData>() is not null;
        if (tokenHash is null && !applicationAuthorizes && !IsLocal(context))
            return new(403, "foreign-host", "Without a token, this server answers only as localhost or a loopback address.");
        if (IsFromAnotherOrigin(request))
            return new(403, "foreign-origin", "Pages from other origins may not use this server.");
        if (context.GetEndpoint()?.Metadata.GetMetadata<IAllowAnonymous>() is not null)
            return null;

        bool admitted = tokenHash is null || HasToken(request);
        if (admitted && context.GetEndpoint()?.Metadata.GetMetadata<Unmetered>() is not null)
            return null;
        using var lease = rates.AttemptAcquire((context.Connection.RemoteIpAddress, admitted), HttpMethods.IsPost(request.Method) ? Limits.PostCost : 1);
        if (!lease.IsAcquired)
            return RefusalException.TooMany($"A client may make {options.RateLimit} requests a second, and a POST counts as {Limits.PostCost}.");
        return admitted ? null : new(401, "unauthorized", "Send this server's token as 'Authorization: Bearer TOKEN'.");
    }

    public void Dispose() => rates.Dispose();

    private static byte[] Hash(string token) => SHA256.HashData(Encoding.UTF8.GetBytes(token));

    /// <summary>A page can point its own host name at this machine, and an application may listen on any address.</summary>
    private static bool IsLocal(HttpContext context)
    {
        var host = context.Request.Host;
        var client = context.Connection.RemoteIpAddress;
        return (!host.HasValue || ServerOptions.IsLoopback(host.Host)) && (client is null || IPAddress.IsLoopback(client));
    }

    private static bool IsFromAnotherOrigin(HttpRequest request)
    {
        // The scheme is not compared, because a proxy in front may have taken off TLS.
        if (request.Headers.Origin.Count > 0)
            return request.Headers.Origin.ToString().Split("://") is not [_, var host] || !host.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase);
        bool followsLink = HttpMethods.IsGet(request.Method) && request.Headers["Sec-Fetch-Dest"] == "document";
        return request.Headers["Sec-Fetch-Site"].ToString() is "cross-site" or "same-site" && !followsLink;
    }

    private bool HasToken(HttpRequest request) =>
        request.Headers.Authorization.ToString() is var given && given.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase)
        && CryptographicOperations.FixedTimeEquals(Hash(given[Scheme.Length..].Trim()), tokenHash);
}
