using TofCloud.Functions.Contracts;
using static TofCloud.Cloud.Tests.Erasing.PatientStudy;

namespace TofCloud.Cloud.Tests.Erasing;

public sealed class DeletionTests
{
    [Fact]
    public async Task Remove_prune_and_delete_take_only_what_no_other_dataset_needs()
    {
        using var study = new Study(spectraPerLab: 2);
        await using TestService service = await TestService.StartAsync();
        string sheet = study.Folder.Write("sheet.csv", "path,sample\nlab2,only-in-the-typo\n");
        await service.CallAsync(["upload", .. study.Labs, "--dataset", "trail", "--sheet", sheet]);
        await service.AlignAsync("trail");
        await service.CallAsync("upload", study.Labs[0], "--dataset", "kept", "--reference", "trail");
        await Task.WhenAll(study.Files.Where(file => file.Path.StartsWith("lab1/", StringComparison.Ordinal))
            .Select(file => service.SendEventAsync("kept", file.Path)));

        Assert.Contains("Would remove 2 files", (await service.CallAsync("remove", "trail", "lab3", "--dry-run")).Output);
        Assert.Contains("Freed 0 cached results", (await service.CallAsync("prune", "trail", "--keep", "1")).Output);
        Assert.Contains("Removed 2 files", (await service.CallAsync("remove", "trail", "lab3")).Output);
        Assert.Contains("Freed 2 cached results", (await service.CallAsync("prune", "trail", "--keep", "1")).Output);

        Tool refused = await service.CallAsAsync(service.AdminToken, "delete", "trail", "--yes");
        Assert.Equal((1, true), (refused.ExitCode, refused.Output.Contains("is the reference of 'kept'", StringComparison.Ordinal)));
        await service.CallAsync("configure", "kept", "--clear", "reference");
        Assert.Contains("6 raw files", (await service.CallAsync("delete", "trail", "--dry-run")).Output);

        ErasureReceipt receipt = Parse<ErasureReceipt>(await service.CallAsync("delete", "trail", "--yes", "--json"));

        Assert.Equal((ErasureState.Done, 6, 4), (receipt.State, receipt.Files, receipt.CachedResults));
        Assert.Equal(2, (await service.AlignAsync("kept")).ReusedSources);
        StorageContents contents = await StorageContents.ReadAsync(service);
        Assert.All(["trail", "only-in-the-typo", "lab2/qc001"], text => Assert.Empty(contents.PlacesOf(text)));
        Assert.Contains(receipt.Id, (await service.CallAsync("receipts", "trail")).Output);

        await service.CallAsync("upload", study.Labs[0], "--dataset", "trail");
        Assert.Null((await service.StatusAsync("trail")).Latest);
        Assert.Equal(2, (await service.StartRunAsync("trail")).Run);
    }
}
