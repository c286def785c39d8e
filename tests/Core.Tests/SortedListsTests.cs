using Influence.Core.Memory;

namespace Influence.Core.Tests;

public sealed class SortedListsTests
{
    [Fact]
    public void Lists_keep_their_edges_while_they_grow_and_their_lanes_change_and_give_back_the_room_between_them()
    {
        const int Owners = 3000;
        const int Rounds = 20;
        const int Added = 50;
        var lists = new SortedLists(lanes: 2);
        lists.EnsureOwners(Owners);
        for (int round = 0; round < Rounds; round++)
        {
            int[] ends = [.. Enumerable.Range(0, Added).Select(i => (i * Rounds) + round)];
            for (int owner = 0; owner < Owners; owner++)
            {
                lists.Insert(owner, ends);
                foreach (int end in ends)
                    lists.Lane(owner, lists.Lanes - 1)[lists.IndexOf(owner, end)] = end ^ owner;
                lists.Tidy();
            }

            if (round == Rounds - 2)
                lists.InsertLane(1);
        }

        int[] all = [.. Enumerable.Range(0, Rounds * Added)];
        for (int owner = 0; owner < Owners; owner++)
        {
            Assert.True(lists.Lane(owner).SequenceEqual(all) && !lists.Lane(owner, 1).ContainsAnyExcept(0));
            Assert.True(lists.Lane(owner, 2).SequenceEqual(Array.ConvertAll(all, end => end ^ owner)));
        }

        Assert.InRange(lists.Bytes, Owners * all.Length * 12, Owners * all.Length * 18);
    }

    [Fact]
    public void A_list_beyond_the_limit_is_refused_with_the_limit_and_a_remedy()
    {
        var lists = new SortedLists(lanes: 1);
        lists.EnsureOwners(1);
        Exception refusal = Assert.Throws<InsufficientMemoryException>(() => lists.Resize(0, SortedLists.LongestList + 1));
        Assert.Equal("A graph can have at most 268,435,455 edges at one account. Split it into several graphs.", refusal.Message);
    }
}
