using Influence.Core.Analysis;
using Influence.Core.Graphs;
using Influence.Core.Settings;

namespace Influence.Core.Tests;

public sealed class AccountFinderTests
{
    [Fact]
    public void A_search_keeps_the_best_and_makes_no_string_for_the_others()
    {
        InfluenceGraph graph = Given.Graph("Ünal-7 Ünal-19999 1");
        for (int follower = 0; follower < 20_000; follower++)
            graph.AddLink("hub", $"Ünal-{follower}", 1);
        var finder = new AccountFinder(graph.Commit(GraphSettings.Default), GraphSettings.Default);

        long before = GC.GetAllocatedBytesForCurrentThread();
        AccountMatches found = finder.Find("üNAL", limit: 3, seeds: []);

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 100_000);
        Assert.Equal(["Ünal-19999", "Ünal-7", "Ünal-0"], found.Accounts.Select(account => account.Id));
        Assert.True(found.HasMore);
    }
}
