using Influence.Core.Settings;
using Influence.QueryProjector;
using Influence.QueryProjector.Http;
using Microsoft.Extensions.Options;

namespace Influence.Hosting;

/// <summary>Finds every fault of the section that shows without opening the log.</summary>
internal sealed class OptionChecks : IValidateOptions<InfluenceOptions>
{
    private const int HourMs = 3_600_000;

    public ValidateOptionsResult Validate(string? name, InfluenceOptions options)
    {
        string[] faults = [.. OutOfRange(options), .. Malformed(options)];
        return faults.Length == 0 ? ValidateOptionsResult.Success : ValidateOptionsResult.Fail(faults);
    }

    private static IEnumerable<string> OutOfRange(InfluenceOptions options)
    {
        (string Key, int? Value, int Least, int Most)[] numbers =
        [
            (nameof(options.Partitions), options.Partitions, 1, 10_000),
            (nameof(options.ReplicationFactor), options.ReplicationFactor, 1, short.MaxValue),
            (nameof(options.SessionTimeoutMs), options.SessionTimeoutMs, 500, 300_000),
            (nameof(options.Threads), options.Threads, 1, 1024),
            (nameof(options.TickDelayMs), options.TickDelayMs, 0, HourMs),
            (nameof(options.RateLimit), options.RateLimit, ServerOptions.LeastRateLimit, 1_000_000),
        ];
        return numbers
            .Where(number => number.Value < number.Least || number.Value > number.Most)
            .Select(number => $"{number.Key} takes a whole number from {number.Least} to {number.Most}, not {number.Value}.");
    }

    private static IEnumerable<string> Malformed(InfluenceOptions options)
    {
        if (string.IsNullOrWhiteSpace(options.Log))
            yield return "Log takes a file path or kafka://host:port[,host:port].";
        if (options.ReadModel is not null && string.IsNullOrWhiteSpace(options.ReadModel))
            yield return "ReadModel takes the path of a file.";
        if (options.ClientConfig is { } path && !File.Exists(path))
            yield return $"ClientConfig names {path}, but there is no such file.";
        if (options.SchemaRegistry is null && (options.NoAutoRegister || options.Kafka.Keys.Any(ServiceOptions.IsForRegistry)))
            yield return "NoAutoRegister and schema.registry.* properties need SchemaRegistry.";
        if (options.TotalIndexMemory is { } size && Refuses(() => ServiceOptions.Bytes(size)))
            yield return $"TotalIndexMemory takes a size of at least 64KB, such as 512MB or 4GB, not '{size}'.";
        if (Refuses(() => ServerOptions.CheckToken(options.Token)))
            yield return "Token takes ASCII letters, digits and punctuation, without spaces.";
        if (ServerOptions.FaultOfReadToken(options.ReadToken, options.Token, nameof(options.Token)) is { } fault)
            yield return $"ReadToken {fault}";
        if (options.AdvertisedUrl is { } url && !IsPlainHttp(url))
            yield return "AdvertisedUrl takes http://HOST:PORT/PREFIX.";
    }

    private static bool IsPlainHttp(string url) =>
        Uri.TryCreate(url, UriKind.Absolute, out var parsed) && parsed is { Scheme: "http", UserInfo: "" };

    private static bool Refuses(Action check)
    {
        try
        {
            check();
            return false;
        }
        catch (Exception refusal) when (refusal is InvalidSettingException or SetupException)
        {
            return true;
        }
    }
}
