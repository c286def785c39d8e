namespace Influence.Ingest;

public sealed partial record ReadOptions
{
    /// <summary>Which fields of the format <c>json</c> hold what, such as <c>source=repo.name,target=actor.login</c>.</summary>
    public string? Map { get; init; }

    /// <summary>Conditions on the records of any JSON format, such as <c>type=WatchEvent</c>.</summary>
    public IReadOnlyList<string> Where { get; init; } = [];

    /// <summary>Which way each kind of act runs in X and ActivityPub feeds, such as <c>reply=reverse,like=off</c>.</summary>
    public string? Direction { get; init; }

    /// <summary>In Jetstream, X and ActivityPub feeds, posts and reposts are adoptions.</summary>
    public bool Adoptions { get; init; }
}
