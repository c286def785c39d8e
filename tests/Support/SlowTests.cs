namespace Influence.Tests;

/// <summary>The switch for the slowest tests that CI runs. Without them, a run of all others takes a few minutes.</summary>
public static class SlowTests
{
    public const string LeftOut = "This is slow. Set INFLUENCE_TEST_SLOW=1 to include it.";

    public static bool AreWanted => LongTests.AreWanted || Environment.GetEnvironmentVariable("INFLUENCE_TEST_SLOW") == "1";
}
