using Influence.Core.Settings;

namespace Influence.Cli.Printing;

/// <summary>
/// Libraries name their own options, and the tool's users know others. Warnings and halts arrive as text, some by way of the
/// log, so the names are exchanged in the text.
/// </summary>
internal static class OptionNames
{
    private static readonly (string InLibrary, string InTool)[] Names =
    [
        ("set ForwardOptions.SkipChange to", "run it with --skip-change"),
        ("LogOptions.Address", "--log"),
        ("LogOptions.Partitions", "--partitions"),
        ("LogOptions.ReplicationFactor", "--replication-factor"),
        ("LogOptions.SchemaRegistry", "--schema-registry"),
        ("LogOptions.TopicPrefix", "--topic-prefix"),
        ("ProjectorOptions.Appender", "--allow-writes"),
        ("ProjectorOptions.ReadModel", "--read-model"),
        ("Set ServerOptions.Token", "Set INFLUENCE_TOKEN or --token"),
        ("ServerOptions.Token", "--token"),
        ("ServerOptions.ReadToken", "--read-token"),
        ("ServerOptions.Urls", "--urls"),
        ("A new ReadOptions.SourceName", "--source NAME"),
        ("with a skipping rescue", "with 'influence rescue --skip --graph NAME'"),
        ("with an ending rescue", "with 'influence rescue --graph NAME --campaign NAME --end'"),
        ("with a rescue", "with 'influence rescue --graph NAME'"),
        ("With the strategy sketch", "With --strategy sketch"),
        ("the setting shards", "--shards"),
        ("the setting rate", "--rate"),
        ("The setting track", "'influence configure --track ID'"),
    ];

    public static string Reword(string text) =>
        Names.Aggregate(text, (reworded, name) => reworded.Replace(name.InLibrary, name.InTool, StringComparison.Ordinal));

    public static string MessageOf(Exception failure) =>
        failure is InvalidSettingException invalid ? invalid.Describe(name => $"--{name}") : failure.Message;
}
