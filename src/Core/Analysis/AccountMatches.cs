namespace Influence.Core.Analysis;

/// <summary>An account whose id or name contains a text.</summary>
public sealed record AccountMatch(string Id, string? Name, string? Url, bool IsSeed, bool IsPinned, bool IsExcluded);

/// <summary>What a search for accounts has found.</summary>
/// <param name="Accounts">Exact matches, then prefixes, then the rest, and within each those with more edges first.</param>
/// <param name="HasMore">Whether others match too.</param>
public sealed record AccountMatches(IReadOnlyList<AccountMatch> Accounts, bool HasMore);
