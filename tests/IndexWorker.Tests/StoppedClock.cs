namespace Influence.IndexWorker.Tests;

internal sealed class StoppedClock(DateTime now) : TimeProvider
{
    public override DateTimeOffset GetUtcNow() => now;
}
