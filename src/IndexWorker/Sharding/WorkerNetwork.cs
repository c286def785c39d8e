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

    private static readonly TimeSpan LongestCall = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(20);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(1);

    private readonly ConcurrentDictionary<int, string> _addresses = new();

    // Most workers never need one.
    private readonly Lazy<HttpClient> _client = new(() => NewClient(token));

    public async Task<byte[]> CallAsync(int partition, byte[] call, CancellationToken cancellation)
    {
        try
        {
            if (local(partition) is { } host)
                return await host.AnswerAsync(call, cancellation).ConfigureAwait(false);
            return await PostAsync(AddressOf(partition, cancellation), partition, call, cancellation).ConfigureAwait(false);
        }
        catch (Exception failure) when (CauseOf(failure, cancellation) is { } cause)
        {
            _addresses.TryRemove(partition, out _);
            return Wire.Refusal(Reply.Later, cause);
        }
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
    private static HttpClient NewClient(string? token)
    {
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseProxy = false,
            UseCookies = false,
            ActivityHeadersPropagator = null,
            ConnectTimeout = TimeSpan.FromSeconds(5),
        };
        var client = new HttpClient(handler) { Timeout = LongestCall, MaxResponseContentBufferSize = LongestAnswerBytes };
        if (token is not null)
            client.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue("Bearer", token);
        return client;
    }

    private static string? CauseOf(Exception failure, CancellationToken cancellation) => failure switch
    {
        LogException => failure.Message,
        HttpRequestException { StatusCode: HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden } =>
            "its worker refuses this one's token. Give all workers the same",
        HttpRequestException { StatusCode: HttpStatusCode.Conflict } => "its partition is moving",
        HttpRequestException { StatusCode: { } status } => $"its worker answers with the status {(int)status}",
        HttpRequestException or IOException or ObjectDisposedException => "its worker cannot be reached",
        OperationCanceledException when !cancellation.IsCancellationRequested => "its worker does not answer",
        _ => null,
    };

    private string AddressOf(int partition, CancellationToken cancellation)
    {
        if (_addresses.TryGetValue(partition, out string? known))
            return known;
        var state = PartitionStates.Read(log, partition, cancellation);
        if (state?.owner is null)
            throw new LogUnavailableException("no worker has its partition");
        if (!Uri.TryCreate(state.address, UriKind.Absolute, out Uri? address) || address.Scheme is not ("http" or "https"))
            throw new LogUnavailableException("its worker listens at no address. Give every worker one");
        return _addresses[partition] = state.address.TrimEnd('/');
    }

    private async Task<byte[]> PostAsync(string address, int partition, byte[] call, CancellationToken cancellation)
    {
        using var content = new ByteArrayContent(call);
        content.Headers.ContentType = new MediaTypeHeaderValue(Worker.ShardCallType);
        using HttpResponseMessage response =
            await _client.Value.PostAsync($"{address}/shards/{partition}", content, cancellation).ConfigureAwait(false);
        response.EnsureSuccessStatusCode();

        // Something else may listen at a dead worker's address by now.
        if (response.Content.Headers.ContentType?.MediaType != Worker.ShardCallType)
            throw new HttpRequestException();
        return await response.Content.ReadAsByteArrayAsync(cancellation).ConfigureAwait(false);
    }
}
