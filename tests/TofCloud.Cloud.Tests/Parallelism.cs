using TofCloud.Cloud.Tests.Commands;
using TofCloud.Cloud.Tests.Hosting;
using TofCloud.Cloud.Tests.Runs;
using TofCloud.Cloud.Tests.Uploads;
using Xunit.Abstractions;

// These tests mostly wait for queues and leases, so more of them run at a time than there are cores.
[assembly: CollectionBehavior(MaxParallelThreads = 4)]
[assembly: TestCollectionOrderer("TofCloud.Cloud.Tests.SlowestFirst", "TofCloud.Cloud.Tests")]

namespace TofCloud.Cloud.Tests;

/// <summary>Lets the quick tests fill the time in which the slow ones wait.</summary>
public sealed class SlowestFirst : ITestCollectionOrderer
{
    private static readonly string[] Slow =
        [nameof(RunLifecycleTests), nameof(RealDataTests), nameof(EventTests), nameof(FaultTests), nameof(CrashTests)];

    public IEnumerable<ITestCollection> OrderTestCollections(IEnumerable<ITestCollection> testCollections) =>
        testCollections.OrderByDescending(
            tests => Array.FindIndex(Slow, name => tests.DisplayName.EndsWith(name, StringComparison.Ordinal)));
}
