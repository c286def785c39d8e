using System.Diagnostics;
using Confluent.Kafka;
using Confluent.Kafka.Admin;

namespace Influence.EventLog.Kafka;

/// <param name="Replicas">For each topic, how many brokers hold the partition that has the fewest.</param>
internal sealed record TopicLayout(int Partitions, IReadOnlyDictionary<Topic, int> Replicas)
{
    /// <summary>Those that exist.</summary>
    public IReadOnlyList<Topic> Topics => [.. Topic.All.Where(Replicas.ContainsKey)];
}

/// <summary>Finds a log's topics, and creates those that are missing.</summary>
internal static class KafkaTopics
{
    public const string Migration =
        "To migrate, start a new log with another LogOptions.TopicPrefix and the LogOptions.Partitions you want, " +
        "and ingest the feeds into it.";

    private const int DefaultPartitions = 6;
    private const short ClusterDefault = -1;
    private static readonly TimeSpan CreationPatience = TimeSpan.FromSeconds(15);

    /// <summary>The layout may lack the later topics. Their absence is no reason to keep anybody from the others.</summary>
    public static TopicLayout Ensure(KafkaClients clients, IAdminClient admin)
    {
        var options = clients.Options;
        var found = Find(clients, admin);
        var missing = Topic.All.Except(Topic.Later).Except(found.Keys).ToList();
        if (missing.Count > 0)
        {
            RefuseIfHidden(clients, admin, missing);
            if (!options.Create)
            {
                throw new LogAddressException(
                    $"There is no log at {options.Address}: it lacks the topics {Names(clients, missing)}.");
            }

            int partitions = found.Count > 0 ? Agreed(options, found).Partitions : options.PartitionsOr(DefaultPartitions);
            found = Create(clients, admin, missing, partitions, options.ReplicationFactor);
        }

        var layout = Agreed(options, found);
        try
        {
            return options.Create ? Complete(clients, admin, layout) : layout;
        }
        catch (LogException refusal) when (refusal is not LogAddressException)
        {
            clients.Warn($"Campaigns and names cannot be published until their topics exist. {refusal.Message}");
            return layout;
        }
    }

    /// <summary>Creates the later topics that a layout lacks, with as many copies as the log has.</summary>
    public static TopicLayout Complete(KafkaClients clients, IAdminClient admin, TopicLayout layout)
    {
        var missing = Topic.Later.Except(layout.Replicas.Keys).ToList();
        if (missing.Count == 0)
            return layout;
        RefuseIfHidden(clients, admin, missing);
        return Agreed(clients.Options, Create(clients, admin, missing, layout.Partitions, layout.Replicas[Topic.GraphChanges]));
    }

    /// <summary>A layout with the later topics that have appeared since.</summary>
    public static TopicLayout Refresh(KafkaClients clients, IAdminClient admin, TopicLayout layout)
    {
        var replicas = layout.Replicas.ToDictionary();
        foreach (var (topic, found) in Find(clients, admin).Where(found => found.Value.Partitions.Count == layout.Partitions))
            replicas.TryAdd(topic, CopiesOf(found));
        return layout with { Replicas = replicas };
    }

    /// <summary>Each topic with this user's rights on it, or with the reason why it is not described.</summary>
    public static List<TopicDescription> Describe(IAdminClient admin, IEnumerable<string> names)
    {
        try
        {
            var how = new DescribeTopicsOptions { RequestTimeout = KafkaClients.Patience, IncludeAuthorizedOperations = true };
            return admin.DescribeTopicsAsync(TopicCollection.OfTopicNames(names), how).GetAwaiter().GetResult().TopicDescriptions;
        }
        catch (DescribeTopicsException some)
        {
            return some.Results.TopicDescriptions;
        }
    }

    private static Dictionary<Topic, TopicMetadata> Find(KafkaClients clients, IAdminClient admin)
    {
        try
        {
            var byName = Topic.All.ToDictionary(clients.NameOf);
            return admin.GetMetadata(KafkaClients.Patience).Topics
                .Where(topic => byName.ContainsKey(topic.Topic) && topic.Partitions.Count > 0)
                .Where(topic => topic.Error.Code != ErrorCode.TopicAuthorizationFailed)
                .ToDictionary(topic => byName[topic.Topic]);
        }
        catch (KafkaException cause)
        {
            throw clients.Failure(new KafkaCall("reach", AclOperation.Describe, []), cause);
        }
    }

    /// <summary>
    /// A broker leaves the topics that a user may not describe out of its list, but refuses them when they are named.
    /// </summary>
    private static void RefuseIfHidden(KafkaClients clients, IAdminClient admin, List<Topic> missing)
    {
        var call = new KafkaCall("look for the log on", AclOperation.Describe, missing.ConvertAll(clients.NameOf));
        try
        {
            if (Describe(admin, call.Topics).Find(topic => topic.Error.Code == ErrorCode.TopicAuthorizationFailed) is { } hidden)
                throw new KafkaException(hidden.Error);
        }
        catch (KafkaException cause)
        {
            throw clients.Failure(call, cause);
        }
    }

    private static TopicLayout Agreed(LogOptions options, Dictionary<Topic, TopicMetadata> found)
    {
        if (found.Values.Select(topic => topic.Partitions.Count).Distinct().ToList() is not [int partitions])
        {
            string counts = string.Join(", ", found.Values.Select(topic => $"{topic.Topic} has {topic.Partitions.Count}"));
            throw new LogAddressException(
                $"The topics at {options.Address} must have equal partition counts, because a graph lives in the same " +
                $"partition of each, but {counts}. {Migration}");
        }

        LogRules.CheckPartitionCount(options, partitions);
        var replicas = found.ToDictionary(topic => topic.Key, topic => CopiesOf(topic.Value));
        return new TopicLayout(partitions, replicas);
    }

    private static int CopiesOf(TopicMetadata topic) => topic.Partitions.Min(each => each.Replicas.Length);

    private static string Names(KafkaClients clients, List<Topic> topics) => string.Join(", ", topics.Select(clients.NameOf));

    /// <summary>Returns all that are found once these have appeared.</summary>
    private static Dictionary<Topic, TopicMetadata> Create(
        KafkaClients clients, IAdminClient admin, List<Topic> topics, int partitions, int? copies)
    {
        var refusals = TopicSettings.CreateGivingWay(
            topics, clients, settings => Request(clients, admin, settings, partitions, copies), copies);
        if (refusals is [var first, ..])
        {
            var call = new KafkaCall(
                $"create the topic {first.Topic} on", AclOperation.Create, refusals.ConvertAll(each => each.Topic));
            throw clients.Failure(call, new KafkaException(first.Error));
        }

        for (long started = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(started) <= CreationPatience;)
        {
            var found = Find(clients, admin);
            if (topics.TrueForAll(found.ContainsKey))
                return found;
            Thread.Sleep(KafkaClients.Slice);
        }

        throw new LogUnavailableException(
            $"The topics {Names(clients, topics)} were created at {clients.Options.Address}, but have not appeared.");
    }

    /// <summary>Returns the refusals. A topic that another process has created meanwhile is none.</summary>
    private static List<CreateTopicReport> Request(
        KafkaClients clients,
        IAdminClient admin,
        Dictionary<string, Dictionary<string, string>> settings,
        int partitions,
        int? copies)
    {
        var specifications = settings.Select(topic => new TopicSpecification
        {
            Name = topic.Key,
            NumPartitions = partitions,
            ReplicationFactor = (short?)copies ?? ClusterDefault,
            Configs = topic.Value,
        });
        try
        {
            var patience = new CreateTopicsOptions { RequestTimeout = CreationPatience, OperationTimeout = CreationPatience };
            admin.CreateTopicsAsync(specifications, patience).GetAwaiter().GetResult();
            return [];
        }
        catch (CreateTopicsException some)
        {
            return some.Results.FindAll(result => result.Error.IsError && result.Error.Code != ErrorCode.TopicAlreadyExists);
        }
        catch (KafkaException cause)
        {
            throw clients.Failure(new KafkaCall("create topics on", AclOperation.Create, [.. settings.Keys]), cause);
        }
    }
}
