using TofCloud.Cli.Service.Client;
using TofCloud.Cli.Service.Watching;
using TofCloud.Cloud.Tests.Portal;
using TofCloud.Pipeline.Inputs;
using TofCloud.Pipeline.Local;

namespace TofCloud.Cloud.Tests.Watching;

[Collection(nameof(ServedPortal))]
public sealed class WatchTests(ServedPortal portal)
{
    [Fact]
    public void A_spectrum_is_finished_once_it_has_settled_and_reads_whole_or_has_been_waited_for_long_enough()
    {
        var plate = new Plate(portal.Folder.PathOf("settling"));
        var folder = new WatchedFolder();
        TimeSpan now = TimeSpan.Zero;
        int FinishedAfter(TimeSpan time)
        {
            Assert.Empty(folder.Finished(LocalInputs.List([plate.Folder]), now));
            List<Source> finished = folder.Finished(LocalInputs.List([plate.Folder]), now += time);
            finished.ForEach(folder.NoteDelivered);
            return finished.Count;
        }

        File.WriteAllBytes(Path.Join(plate.FolderOf("A1"), "fid"), FlexSample.Fid(plate.Sample.Trace()));
        Assert.Equal(0, FinishedAfter(WatchedFolder.Settling));
        plate.Add("A1", plate.Sample.Trace()[..3000]);
        Assert.Equal(0, FinishedAfter(WatchedFolder.Settling));
        plate.Add("A1");
        Assert.Equal(0, FinishedAfter(WatchedFolder.Settling / 2));
        Assert.Equal(1, FinishedAfter(WatchedFolder.Settling));
        Assert.Equal(0, FinishedAfter(WatchedFolder.Patience));
        plate.Add("A2", plate.Sample.Trace()[..3000]);
        Assert.Equal(1, FinishedAfter(WatchedFolder.Patience));
    }

    [Fact]
    public async Task Files_that_grow_slowly_and_a_late_acqu_arrive_whole_although_the_watcher_is_killed()
    {
        var plate = new Plate(portal.Folder.PathOf("bench"));
        byte[] fid = FlexSample.Fid(plate.Sample.Trace());
        string Of(string spot, string file) => Path.Join(plate.FolderOf(spot), file);
        string[] watch = ["upload", "--watch", plate.Folder, "--dataset", "watched", .. portal.AsAdmin];
        Task SaysAsync(ToolProcess tool, string text) => Patience.UntilAsync(() => Task.FromResult(tool.Output.Contains(text)));
        using var service = new ServiceClient(portal.Address, portal.AdminToken);
        ValueTask<Dictionary<string, string>> StoredAsync() =>
            Uploader.ListAsync(service, ServiceClient.FilesRoute("watched", "bench"), [], CancellationToken.None)
                .ToDictionaryAsync(file => "bench/" + file.Path, file => file.Md5);

        // A2 has half of its fid, and A3 no acqu, for as long as A1 takes to be sent.
        plate.Add("A1").Add("A2", plate.Sample.Trace()[..2000]);
        await File.WriteAllBytesAsync(Of("A3", "fid"), fid);
        await using var first = new ToolProcess(watch);
        await SaysAsync(first, "A1   good");
        Assert.Equal(2, (await StoredAsync()).Count);
        await first.KillAsync();

        await using var second = new ToolProcess(watch);
        await File.WriteAllBytesAsync(Of("A2", "fid"), fid[..12_000]);
        await SaysAsync(second, "Watching");
        await File.AppendAllBytesAsync(Of("A2", "fid"), fid[12_000..]);
        await File.WriteAllTextAsync(Of("A3", "acqu"), FlexSample.Acqu());
        plate.Add("A4", new double[FlexSample.Points]);
        await Task.WhenAll(SaysAsync(second, "A2   good"), SaysAsync(second, "A3   good"), SaysAsync(second, "A4   MEASURE AGAIN (empty)"));

        static string Md5Of(InputFile file) =>
            Convert.ToHexStringLower(BlobTransfer.Md5Of(new MemoryStream(File.ReadAllBytes(file.Location))));
        Assert.Equal(LocalInputs.List([plate.Folder]).ToDictionary(file => file.Path, Md5Of), await StoredAsync());
        Assert.DoesNotMatch("cut off|CANNOT", first.Output + second.Output);
    }

    [UnixFact]
    public async Task A_bad_name_of_one_laboratory_stops_an_upload_before_anything_is_sent()
    {
        string[] labs = [portal.Folder.PathOf("aarhus"), portal.Folder.PathOf("zurich inc.")];
        Array.ForEach(labs, lab => new Plate(lab).Add("A1"));

        Tool upload = await Tool.CallAsync(["upload", .. labs, "--dataset", "misnamed", .. portal.AsAdmin]);

        Assert.Contains("cannot name a laboratory", upload.Error);
        Assert.DoesNotContain("misnamed", await portal.CallAsync("status"));
    }
}
