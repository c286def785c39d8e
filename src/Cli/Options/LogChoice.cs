using System.CommandLine;
using Influence.Cli.Printing;
using Influence.Core.Settings;
using Influence.EventLog;
using Influence.Hosting;
using Influence.IndexWorker;
using Microsoft.Extensions.Logging;

namespace Influence.Cli.Options;

/// <summary>Which log, and how to reach it.</summary>
internal sealed class LogChoice(Command command, string byDefault = "influence.db")
{
    private readonly Option<string> address =
        command.Text("--log", "PATH|URL", $"A SQLite file, or kafka://host:port[,host:port]. [default: {byDefault}]");

    private readonly Option<string> prefix = command.Text("--topic-prefix", "TEXT", "Goes in front of every topic's name.");

    private readonly Option<int?> partitions =
        command.Number<int>("--partitions", "How many partitions a new log gets. [default: 1 in a file, 6 on Kafka]", 1, 10_000);

    private readonly Option<int?> replication = command.Number<int>(
        "--replication-factor",
        "How many brokers hold each partition of a new log on Kafka. [default: the cluster's]",
        1,
        short.MaxValue);

    private readonly Option<string[]> kafka = command.Declare(
        new Option<string[]>("--kafka", "-X") { HelpName = "KEY=VALUE", Description = "A librdkafka or schema.registry.* property. May be repeated." });

    private readonly Option<string> clientConfig =
        command.Text("--client-config", "FILE", "Properties as for -X, one a line. Keeps passwords off the command line.");

    private readonly Option<string> registry = command.Text("--schema-registry", "URL", "Frame records for this Schema Registry.");

    private readonly Option<bool> noAutoRegister = command.Flag("--no-auto-register", "Use only schemas that the registry has already.");

    private int leastPartitions = 1;

    public IEnumerable<Option> All => [address, prefix, partitions, replication, kafka, clientConfig, registry, noAutoRegister];

    public bool IsNamed(Invocation call) => call.Has(address);

    /// <summary>Reads a file of properties, one a line.</summary>
    /// <param name="option">The option that named it.</param>
    public static Dictionary<string, string> ReadProperties(string option, string? path)
    {
        if (path is null)
            return [];
        if (!File.Exists(path))
            throw new UsageException($"{option} names {path}, but there is no such file.");
        try
        {
            return PropertyFile.Read(path);
        }
        catch (FormatException malformed)
        {
            throw new UsageException(malformed.Message);
        }
    }

    /// <summary>A new log is to have a partition for each shard. Shards that cannot be are refused before there is one.</summary>
    public LogChoice For(Invocation call, IReadOnlyDictionary<string, string> named)
    {
        var asked = GraphSettings.Default.With(named);
        if (asked.Shards > call.Get(partitions))
        {
            throw new UsageException(
                $"--shards {asked.Shards} needs as many partitions, and --partitions is {call.Get(partitions)}. " +
                "Give fewer shards, or a new log with more partitions.");
        }

        ShardChecks.RequireWorkable(asked);
        var choice = (LogChoice)MemberwiseClone();
        choice.leastPartitions = asked.Shards;
        return choice;
    }

    public LogOptions Read(Invocation call)
    {
        var properties = Properties(call).ToLookup(property => property.Key.StartsWith("schema.registry.", StringComparison.Ordinal));
        if (!call.Has(registry) && (call.Has(noAutoRegister) || properties[true].Any()))
            throw new UsageException("--no-auto-register and schema.registry.* properties need --schema-registry URL.");
        return new LogOptions
        {
            Address = call.Get(address) ?? new LogOptions().Address,
            Partitions = call.Get(partitions),
            LeastPartitions = leastPartitions,
            ReplicationFactor = call.Get(replication),
            TopicPrefix = call.Get(prefix) ?? "",
            KafkaProperties = properties[false].ToDictionary(),
            SchemaRegistry = call.Get(registry),
            SchemaRegistryProperties = properties[true].ToDictionary(),
            AutoRegisterSchemas = !call.Get(noAutoRegister),
        };
    }

    public IEventLog Open(Invocation call, bool create, LogLevel least = LogLevel.Warning, TimeSpan? sessionTimeout = null)
    {
        var options = Read(call) with { Create = create, SessionTimeout = sessionTimeout ?? new LogOptions().SessionTimeout };
        if (!IsKafka(options.Address))
            call.Refuse([replication], "needs a log on Kafka.");
        return Open(call, options, least);
    }

    public static IEventLog Open(Invocation call, LogOptions options, LogLevel least = LogLevel.Warning)
    {
        if (options.KafkaProperties.ContainsKey("debug"))
            least = LogLevel.Debug;
        using var progress = call.Terminal.Progress("Opening the log");

        // Reaching a broker cannot be interrupted, so Ctrl-C abandons the wait instead.
        return Task.Run(() => EventLogs.Open(options, new TerminalLogger(call.Terminal, least)))
            .WaitAsync(call.Cancellation).GetAwaiter().GetResult();
    }

    /// <summary>
    /// For work that may take long, and may repeat what it appends. Once the log is open, an outage only delays it.
    /// </summary>
    public IEventLog OpenPatiently(Invocation call, bool create)
    {
        var log = Open(call, create);
        return log is IRewritableLog
            ? log
            : new PatientLog(log, new TerminalLogger(call.Terminal, LogLevel.Warning), call.Cancellation);
    }

    public static bool IsKafka(string address) => address.StartsWith("kafka://", StringComparison.OrdinalIgnoreCase);

    // The text is not repeated in the message, because it may be a password.
    private static void Add(Dictionary<string, string> properties, string[] pair, string complaint) =>
        properties[pair[0]] = pair is [{ Length: > 0 } key, var value] && !key.Any(char.IsWhiteSpace) ? value : throw new UsageException(complaint);

    private Dictionary<string, string> Properties(Invocation call)
    {
        var properties = ReadProperties(clientConfig.Name, call.Get(clientConfig));
        foreach (string pair in call.Get(kafka) ?? [])
            Add(properties, pair.Split('=', 2), "-X takes key=value, such as -X security.protocol=ssl.");
        return properties;
    }
}
