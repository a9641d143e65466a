using System.IO.Compression;
using System.Security.Cryptography;
using Azure.Data.Tables;
using Azure.Storage.Blobs;
using Microsoft.Extensions.DependencyInjection;
using TofCloud.Cli.Service.Commands;
using TofCloud.Cloud.Tests.Releases;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Uploads;
using static TofCloud.Cloud.Tests.Erasing.PatientStudy;

namespace TofCloud.Cloud.Tests.Erasing;

public sealed class WithdrawalTests
{
    [Fact]
    public async Task A_laboratory_withdraws_a_sample_during_a_run_and_nothing_of_it_is_left_or_can_come_back()
    {
        using var patient = new PatientStudy();
        await using TestService service = await TestService.StartAsync();
        await service.CallAsync("upload", patient.Study.Labs[1], "--dataset", "trial");
        await service.AlignAsync("trial");
        await service.CallAsync("upload", patient.Study.Labs[0], "--dataset", "trial", "--sheet", patient.Sheet);
        await service.ListenForBlobsAsync();
        await Patience.UntilAsync(() => Task.FromResult(service.Host.HandledBlobs >= patient.Study.Files.Count));
        await service.AlignAsync("trial");
        string[] features = await FeaturesAsync(service);
        await service.CallAsync("remove", "trial", TextFile);
        await LeaveRecordsAsync(service, $"lab1/trial/{Name}/0_A1/sptype");
        string lab1 = (await service.CallAsync("token", "create", "--lab", "lab1")).Output;

        Tool dryRun = await service.CallAsAsync(lab1, "withdraw", "trial", "--sample", Name, "--dry-run", "--json");

        ErasurePlan plan = Parse<ErasureReport>(dryRun).Plan;
        Assert.Equal((2, 3, 2), (plan.Spectra, plan.Files, plan.SheetRows));
        Assert.Equal([2], plan.Runs);
        string[] before = (await StorageContents.ReadAsync(service)).PlacesOf(Name);
        string[] homes =
        [
            "uploads/", "work/", "attachments/", "azure-webjobs-hosts/", "dead-letters/", "table quarantine", "table Spectra2",
            "results/trial/2/matrix.parquet", "results/trial/2/report.html",
        ];
        Assert.All(homes, home => Assert.Contains(before, place => place.StartsWith(home, StringComparison.Ordinal)));

        Task<Tool> withdrawal;
        using (StorageProxy.Hold loading = service.Proxy.HoldAt(call => call.Is("POST", "$batch") && call.BodyHas("/Profiles3")))
        {
            await service.StartRunAsync("trial");
            await loading.Reached;
            withdrawal = service.CallAsAsync(lab1, "withdraw", "trial", "--sample", Name, "--yes", "--json");
            await Patience.UntilAsync(async () => await service.Storage.Datasets.QueryAsync<TableEntity>("IsHeld eq true").AnyAsync());
        }

        ErasureReceipt receipt = Parse<ErasureReceipt>(await withdrawal);
        Assert.Equal((ErasureState.Done, 4, null), (receipt.State, receipt.NewRun, receipt.Message));
        Assert.All(patient.Measurements, bytes => Assert.Contains(Convert.ToHexStringLower(SHA256.HashData(bytes)), receipt.Sha256));
        Assert.Equal(
            [RunState.Published, RunState.Pruned, RunState.Cancelled, RunState.Published],
            Parse<RunList>(await service.CallAsync("status", "trial", "--runs", "--json")).Runs.Select(run => run.State));
        Assert.InRange(features.Intersect(await FeaturesAsync(service)).Count(), 12, features.Length);
        Assert.False((await service.StatusAsync("trial")).Dataset.HasChanges);
        await patient.AssertWithdrawnAsync(service);

        // The tool refuses the bytes, and so does the service when they reach its storage by other means, under another name.
        Tool again = await service.CallAsAsync(lab1, "upload", patient.Study.Labs[0], "--dataset", "trial", "--json");
        Assert.Equal((1, 4), (again.ExitCode, again.Error.Split("has been withdrawn").Length - 1));
        await service.BlobOf("trial", "lab2/renamed.txt").UploadAsync(new BinaryData(patient.Measurements[0]));
        await service.AlignAsync("trial", RunState.Unchanged);
        Assert.False(await service.BlobOf("trial", "lab2/renamed.txt").ExistsAsync());
    }

    [Fact]
    public async Task A_sample_in_an_archive_goes_once_the_archive_has_been_uploaded_without_it()
    {
        using var patient = new PatientStudy();
        await using TestService service = await TestService.StartAsync();
        string archive = patient.Study.Folder.PathOf("lab1.zip");
        ZipFile.CreateFromDirectory(patient.Study.Labs[0], archive);
        byte[] firstArchive = File.ReadAllBytes(archive);
        await service.CallAsync("upload", archive, patient.Study.Labs[1], "--dataset", "trial", "--sheet", patient.Sheet);
        await service.AlignAsync("trial");

        Tool refused = await service.CallAsAsync(service.AdminToken, "withdraw", "trial", "--sample", Name, "--yes");

        Assert.Equal(1, refused.ExitCode);
        Assert.Contains("lab1/lab1.zip also holds 2 spectra of other samples. Upload it again under the same name without", refused.Output);
        Assert.True(await service.BlobOf("trial", "lab1/lab1.zip").ExistsAsync());

        File.Delete(archive);
        File.Delete(patient.Study.PathOf(TextFile));
        Directory.Delete(patient.Study.PathOf($"lab1/{Name}"), recursive: true);
        ZipFile.CreateFromDirectory(patient.Study.Labs[0], archive);
        await service.CallAsync("upload", archive, "--dataset", "trial");
        await service.CallAsync("withdraw", "trial", "--sample", Name, "--yes");

        await patient.AssertWithdrawnAsync(service);
        await service.BlobOf("trial", "lab1/old.zip").UploadAsync(new BinaryData(firstArchive));
        await service.SendEventAsync("trial", "lab1/old.zip");
        Assert.False(await service.BlobOf("trial", "lab1/old.zip").ExistsAsync());
    }

    [Fact]
    public async Task A_sample_goes_from_released_storage_and_a_run_that_is_a_reference_leaves_its_model()
    {
        await using ReleasedService released = await ReleasedService.StartAsync("0.1.0");
        TestService service = released.Service;
        Assert.Contains("patient 1,ok,,case", (await service.CallAsync("query", "similar", "library", "lab1/qc001/0_A1/1/1SLin")).Output);

        Tool withdrawal = await service.CallAsync("withdraw", "library", "--sample", "patient 1", "--yes");

        Assert.Contains("2 spectra, 4 raw files", withdrawal.Output);
        Assert.Contains("The dataset 'routine' has a file of the same name", withdrawal.Error);
        StorageContents contents = await StorageContents.ReadAsync(service);
        Assert.All(["patient 1", "lab1/qc002"], text => Assert.Empty(contents.PlacesOf(text)));
        Assert.Equal(["results/library/2/model.json"], contents.PlacesOf("results/library/2/"));
        await service.AlignAsync("routine");
    }

    [Theory]
    [InlineData("yes\n", true)]
    [InlineData("no\n", false)]
    [InlineData("\n", false)]
    [InlineData("", false)]
    public void Only_a_yes_confirms(string typed, bool goesOn) =>
        Assert.Equal(goesOn, ErasureCommands.Confirm(new StringReader(typed), TextWriter.Null));

    private static async Task<string[]> FeaturesAsync(TestService service) =>
        [.. (await service.CallAsync("query", "features", "trial")).Output.Split('\n').Select(line => line.Split(',')[0])];

    /// <summary>What a file leaves when it has crashed a host, when Event Grid could not deliver its event, and in 0.1.0.</summary>
    private static async Task LeaveRecordsAsync(TestService service, string blob)
    {
        await service.Host.Services.GetRequiredService<Quarantine>().AddAsync(UploadName.Parse(blob), "a test", CancellationToken.None);
        BlobContainerClient deadLetters = await service.Storage.Blobs.CreateBlobContainerAsync("dead-letters");
        string letter = $$"""[{ "subject": "/blobServices/default/containers/uploads/blobs/{{blob}}" }]""";
        await deadLetters.UploadBlobAsync("2026/1/letter.json", BinaryData.FromString(letter));
        BlobContainerClient host = service.Storage.Blobs.GetBlobContainerClient("azure-webjobs-hosts");
        await host.CreateIfNotExistsAsync();
        await host.UploadBlobAsync($"blobreceipts/tofcloud/OnBlob/0x1/uploads/{blob}", BinaryData.FromString(""));
    }
}
