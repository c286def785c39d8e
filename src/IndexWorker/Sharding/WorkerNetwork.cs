using System.Collections.Concurrent;
using System.Net;
using System.Net.Http.Headers;
using Influence.EventLog;

namespace Influence.IndexWorker.Sharding;

/// <summary>Calls the worker that has a partition: in this process, or at the address that it has announced in the log.</summary>
/// <param name="local">The shards of a partition that this worker has, or null.</param>
/// <param name="token">Workers of one log share theirs.</param>
internal sealed class WorkerNetwork(IEventLog log, Func<int, ShardHost?> local, string? token) : IShardNetwork, IDisposable
{
    private const int LongestAnswerBytes = 1 << 30;

    /// <summary>A worker begins its answer within a second, so one that takes this long is frozen or gone.</summary>
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(5);

    private static readonly TimeSpan LongestTransfer = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(20);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(1);

    private readonly ConcurrentDictionary<int, ShardEndpoint> _endpoints = new();

    // Most workers never need one.
    private readonly Lazy<HttpClient> _client = new(NewClient);

    public async Task<byte[]> CallAsync(int partition, byte[] call, CancellationToken cancellation)
    {
        try
        {
            if (local(partition) is { } host)
                return await host.AnswerAsync(call, cancellation).ConfigureAwait(false);
            return await PostAsync(EndpointOf(partition, cancellation), partition, call, cancellation).ConfigureAwait(false);
        }
        catch (Exception failure) when (CauseOf(failure, cancellation) is { } cause)
        {
            _endpoints.TryRemove(partition, out _);
            return Wire.Refusal(Reply.Later, cause);
        }
    }

    /// <summary>It looks up no address, since the log may be out of reach, and the caller has other graphs to see to.</summary>
    public void Send(int partition, byte[] call)
    {
        if (local(partition) is not null || _endpoints.ContainsKey(partition))
            _ = CallAsync(partition, call, CancellationToken.None);
    }

    public Task PauseAsync(int failures, CancellationToken cancellation)
    {
        TimeSpan pause = FirstPause * Math.Min(failures, 100);
        return Task.Delay(pause < LongestPause ? pause : LongestPause, cancellation);
    }

    public void Dispose()
    {
        if (_client.IsValueCreated)
            _client.Value.Dispose();
    }

    /// <summary>The token must go to no other address than the one announced.</summary>
    private static HttpClient NewClient()
    {
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseProxy = false,
            UseCookies = false,
            ActivityHeadersPropagator = null,
            ConnectTimeout = LongestSilence,
        };
        return new HttpClient(handler) { Timeout = LongestSilence };
    }

    private static string? CauseOf(Exception failure, CancellationToken cancellation) => failure switch
    {
        LogException => failure.Message,
        HttpRequestException { StatusCode: HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden } =>
            "its worker refuses this one's token. Set ServerOptions.Token to the same for all workers",
        HttpRequestException { StatusCode: HttpStatusCode.Conflict } => "its partition is moving",
        HttpRequestException { StatusCode: { } status } => $"its worker answers with the status {(int)status}",
        HttpRequestException or IOException or ObjectDisposedException => "its worker cannot be reached",
        OperationCanceledException when !cancellation.IsCancellationRequested => "its worker does not answer",
        _ => null,
    };

    private static async Task<byte[]> ReadAnswerAsync(HttpContent content, CancellationToken cancellation)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(LongestTransfer);
        await content.LoadIntoBufferAsync(LongestAnswerBytes, patience.Token).ConfigureAwait(false);
        byte[] answer = await content.ReadAsByteArrayAsync(cancellation).ConfigureAwait(false);
        return answer is [<= (byte)Reply.Unrestorable, ..] ? answer : throw new HttpRequestException();
    }

    private ShardEndpoint EndpointOf(int partition, CancellationToken cancellation)
    {
        if (_endpoints.TryGetValue(partition, out ShardEndpoint? known))
            return known;
        var state = PartitionStates.Read(log, partition, cancellation);
        if (state?.owner is null)
            throw new LogUnavailableException("no worker has its partition");
        ShardEndpoint endpoint = ShardEndpoint.In(state) ?? new ShardEndpoint(state.address ?? "", token);
        if (!Uri.TryCreate(endpoint.Address, UriKind.Absolute, out Uri? address) || address.Scheme is not ("http" or "https"))
            throw new LogUnavailableException("its worker takes no calls. Start every worker with ServerOptions.Urls");
        return _endpoints[partition] = endpoint;
    }

    private async Task<byte[]> PostAsync(ShardEndpoint endpoint, int partition, byte[] call, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, $"{endpoint.Address.TrimEnd('/')}/shards/{partition}");
        request.Headers.Authorization = endpoint.Token is null ? null : new AuthenticationHeaderValue("Bearer", endpoint.Token);
        var contentType = new MediaTypeHeaderValue(Worker.ShardCallType);
        request.Content = new ByteArrayContent(call) { Headers = { ContentType = contentType } };
        using HttpResponseMessage response =
            await _client.Value.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation).ConfigureAwait(false);
        response.EnsureSuccessStatusCode();

        // Something else may listen at a dead worker's address by now.
        if (response.Content.Headers.ContentType?.MediaType != Worker.ShardCallType)
            throw new HttpRequestException();
        return await ReadAnswerAsync(response.Content, cancellation).ConfigureAwait(false);
    }
}
