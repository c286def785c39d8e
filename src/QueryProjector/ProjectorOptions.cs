using Influence.QueryProjector.Http;

namespace Influence.QueryProjector;

/// <param name="ReadModel">The path of a SQLite file, which is created if need be.</param>
public sealed record ProjectorOptions(string ReadModel, ServerOptions Server)
{
    /// <summary>Whether a read model that was built from another log is rebuilt. If not, it is refused.</summary>
    public bool RebuildIfForeign { get; init; }

    /// <summary>Null refuses writes.</summary>
    public ChangeAppender? Appender { get; init; }

    /// <summary>Is asked before a question is forwarded, and must be ready for /readyz.</summary>
    public ILocalWorker? Worker { get; init; }

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>Null refuses changes of settings.</summary>
    internal SettingsWriter? SettingsWriter { get; init; }
}
