namespace Influence.IndexWorker.Checkpoints;

/// <summary>How much of a checkpoint a fold takes.</summary>
internal enum Loading
{
    Whole,

    /// <summary>All but the edges. The sections of shards are not looked at.</summary>
    Outline,

    /// <summary>The same, and only of a checkpoint whose every section is whole.</summary>
    CheckedOutline,
}
