using Influence.Core;
using Influence.Core.Settings;
using Influence.EventLog;
using Influence.IndexWorker;
using Influence.QueryProjector.Http;

namespace Influence.Hosting;

/// <summary>Each service's own options, from the section.</summary>
internal static class ServiceOptions
{
    public static LogOptions ForLog(this InfluenceOptions options)
    {
        var properties = options.ClientConfig is { } path ? PropertyFile.Read(path) : [];
        foreach (var (key, value) in options.Kafka)
            properties[key] = value;
        var forRegistry = properties.ToLookup(property => IsForRegistry(property.Key));
        return new LogOptions
        {
            Address = options.Log,
            TopicPrefix = options.TopicPrefix,
            Partitions = options.Partitions,
            ReplicationFactor = options.ReplicationFactor,
            KafkaProperties = forRegistry[false].ToDictionary(),
            SchemaRegistry = options.SchemaRegistry,
            SchemaRegistryProperties = forRegistry[true].ToDictionary(),
            AutoRegisterSchemas = !options.NoAutoRegister,
            SessionTimeout = TimeSpan.FromMilliseconds(options.SessionTimeoutMs),
        };
    }

    public static WorkerOptions ForWorker(this InfluenceOptions options, CancellationToken stop) => new()
    {
        Engine = new EngineOptions { Threads = options.Threads ?? Environment.ProcessorCount, Cancellation = stop },
        Standby = options.Standby,
        TickDelay = TimeSpan.FromMilliseconds(options.TickDelayMs),
        IndexMemoryBytes = options.TotalIndexMemory is { } size ? Bytes(size) : new WorkerOptions().IndexMemoryBytes,
    };

    /// <summary>Where to listen is the application's affair.</summary>
    public static ServerOptions ForServer(this InfluenceOptions options) => new(Urls: "")
    {
        Token = options.Token,
        ReadToken = options.ReadToken,
        RateLimit = options.RateLimit,
        Reword = options.Reword,
    };

    public static bool IsForRegistry(string property) => property.StartsWith("schema.registry.", StringComparison.Ordinal);

    /// <summary>Read as a graph's own limit is, so that sizes are written in one way.</summary>
    /// <exception cref="InvalidSettingException">It is no size.</exception>
    public static long Bytes(string size) =>
        GraphSettings.Default.With(new Dictionary<string, string> { ["max-index-memory"] = size }).MaxIndexBytes;
}
