namespace Influence.Core.Giants;

/// <summary>A live path in one world. While none of its edges dies, its first vertex is known to reach its last.</summary>
/// <param name="Path">Empty if it was too long to keep. It then holds only until any threshold falls.</param>
internal readonly record struct Witness(uint Key, int[] Path)
{
    /// <summary>A fixed figure, a little above what a usual one takes in a dictionary.</summary>
    public const int Bytes = 128;

    /// <summary>A longer path takes more room than it saves time.</summary>
    public const int LongestPath = 48;
}
