using CsCheck;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Runs;

namespace TofCloud.Cloud.Tests.Runs;

public sealed class SharingTests
{
    [Fact]
    public Task A_bounded_number_of_activities_does_every_piece_once() => Gen.Int[0, 3 * ServiceStep.MostActivities].SampleAsync(
        async pieces =>
        {
            List<int> done = [];
            var run = new RunId("trial", 1);
            var step = new ServiceStep("step", (_, _, _) => Task.FromResult(pieces), (_, _, piece, _) =>
            {
                done.Add(piece);
                return Task.CompletedTask;
            });

            int activities = await step.CountActivitiesAsync(run, context: null, CancellationToken.None);
            for (int index = 0; index < activities; index++)
            {
                await step.RunActivityAsync(new ChunkCall(run, step.Name, index, activities), context: null, CancellationToken.None);
            }

            Assert.InRange(activities, 0, ServiceStep.MostActivities);
            Assert.Equal(Enumerable.Range(0, pieces), done);
        },
        seed: "0000000000AB",
        iter: 30);

    [Fact]
    public async Task Laboratories_that_share_a_listing_are_all_read_and_one_that_joins_meanwhile_leads_to_a_later_run()
    {
        const int Labs = 18;
        using var study = new Study();
        await using TestService service = await TestService.StartAsync();
        Task AddLabAsync(string lab) => service.BlobOf("trial", $"{lab}/a.txt").UploadAsync(study.PathOf("lab3/qc001.txt"));
        await Task.WhenAll(Enumerable.Range(0, Labs).Select(lab => AddLabAsync($"site{lab}")));

        // An empty blob has no first bytes by which it could be found.
        await service.BlobOf("trial", "site7/empty.txt").UploadAsync(BinaryData.Empty);
        await service.SendEventAsync("trial", "site7/empty.txt");

        RunInfo first;
        using (StorageProxy.Hold reading = service.Proxy.HoldAt(call => call.Is("GET", "/uploads/site")))
        {
            first = await service.StartRunAsync("trial");
            await reading.Reached;
            await AddLabAsync("late");
        }

        first = await service.WaitAsync(first);
        await service.IdleAsync("trial");

        RunInfo second = (await service.StatusAsync("trial")).Published;
        Assert.Equal((Labs + 1, 1, 1), (first.Sources, first.ReusedSources, (int)first.Summary["failed"]));
        Assert.Equal((2, Labs + 2), (second.Run, second.Sources));
    }
}
