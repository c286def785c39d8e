using Influence.Core.Memory;

namespace Influence.Core.Tests;

public sealed class SparseNumbersTests
{
    [Theory]
    [InlineData(3_000)]
    [InlineData(200_000)]
    public void It_holds_what_a_plain_array_does_whether_few_or_many_are_set(int changes)
    {
        var random = new Random(1);
        var numbers = new SparseNumbers();
        int[] plain = new int[100_000];
        for (int i = 0; i < changes; i++)
        {
            int index = random.Next(plain.Length);
            numbers[index] = plain[index] = random.Next(4);
        }

        Assert.Equal(plain, Enumerable.Range(0, plain.Length).Select(index => numbers[index]));
    }
}
