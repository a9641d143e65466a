using Microsoft.Playwright;
using TofCloud.Cli.Service.Client;
using TofCloud.Functions.Contracts;
using TofCloud.Pipeline.Tests.Report;

namespace TofCloud.Cloud.Tests.Portal;

[Collection(nameof(ServedPortal))]
public sealed class PortalTests(ServedPortal portal)
{
    private const string Dataset = "ring <i> é", Lab = "Oslo & <b>";

    /// <summary>One story, since each step needs the one before it and a run takes seconds.</summary>
    [BrowserFact]
    public async Task A_coordinator_and_a_laboratory_take_a_dataset_from_invitation_to_withdrawal()
    {
        await using PortalPage admin = await portal.OpenAsync(new Uri(portal.Folder.PathOf("data/sign-in.html")).AbsoluteUri);
        await using PortalPage lab = await portal.OpenAsync(await InviteAsync(admin), isDarkPhone: true);
        await UploadAsync(lab);
        await ConfigureAndRunAsync(admin);
        await CheckAgainstTheRunAsync(lab);
        await RunAsync(admin, run: 3);
        await ReadResultsAsync(admin);
        await ReadOwnRowsAsync(lab);
        await WithdrawAndRevokeAsync(admin, lab);
        Assert.DoesNotContain("tof_", portal.Log);
    }

    [BrowserFact]
    public async Task After_a_reload_half_way_no_file_is_sent_twice_and_none_is_missing()
    {
        // Lengths around those at which the hash needs another block or slice, and one file that goes in blocks.
        int[] lengths = [0, 55, 56, 64, 1 << 20, (8 << 20) + 1, .. Enumerable.Range(100, 14)];
        Dictionary<string, byte[]> files = lengths.Index().ToDictionary(file => $"many/{file.Index} #é.bin", file => new byte[file.Item]);
        Directory.CreateDirectory(portal.Folder.PathOf("many"));
        foreach ((string path, byte[] bytes) in files)
        {
            new Random(bytes.Length).NextBytes(bytes);
            await File.WriteAllBytesAsync(portal.Folder.PathOf(path), bytes);
        }

        await portal.CallAsync("configure", "resumed", "--quiet-minutes", "0");
        await using PortalPage user = await portal.OpenAsync($"{portal.Address}#/upload?dataset=resumed&lab=bern");
        await user.AssertSoundAsync("Open the invitation link");
        await user.Field("Token or invitation link").FillAsync(portal.AdminToken);
        await user.PressAsync("Sign in");
        int puts = 0;
        user.Page.Dialog += (_, leaving) => leaving.AcceptAsync();
        await user.Page.RouteAsync(
            "**/uploads/**", route => Interlocked.Increment(ref puts) <= 4 ? route.ContinueAsync() : Task.CompletedTask);
        await user.Page.Locator("[webkitdirectory]").SetInputFilesAsync(portal.Folder.PathOf("many"));
        await Patience.UntilAsync(async () => (await StoredAsync()).Count >= 2);
        await user.Page.ReloadAsync();
        await user.Page.UnrouteAllAsync(new() { Behavior = UnrouteBehavior.IgnoreErrors });
        string[] early = [.. (await StoredAsync()).Select(file => file.Path)];
        user.Requests.Clear();

        await user.Page.Locator("[webkitdirectory]").SetInputFilesAsync(portal.Folder.PathOf("many"));
        await user.SeeAsync("Done.");

        IEnumerable<string> sent = user.Requests.Where(request => request.Method == "PUT")
            .Select(request => Uri.UnescapeDataString(new Uri(request.Url).AbsolutePath).Split("/resumed/")[1]);
        Assert.InRange(early.Length, 2, 4);
        Assert.Empty(sent.Intersect(early));
        Assert.Equal(
            files.ToDictionary(file => file.Key, file => Convert.ToHexStringLower(BlobTransfer.Md5Of(new MemoryStream(file.Value)))),
            (await StoredAsync()).ToDictionary(file => file.Path, file => file.Md5));

        await File.WriteAllTextAsync(portal.Folder.PathOf(early[0]), "another measurement");
        await user.Page.Locator("[webkitdirectory]").SetInputFilesAsync(portal.Folder.PathOf("many"));
        await user.SeeAsync("Replace 1 file?");
        await user.PressAsync("Go back");
        await user.SeeAsync("Nothing was sent.");
    }

    [Fact]
    public async Task Storage_answers_the_portal_s_pages_and_no_others()
    {
        using var service = new ServiceClient(portal.Address, portal.AdminToken);
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        Uri blob = (await service.PostAsync<FileAddresses>(
            ServiceClient.FilesRoute("origins", "bern"), new UploadRequest(["a.txt"]), CancellationToken.None)).Files[0].Url;
        async Task<bool> MayPutAsync(string origin)
        {
            using var preflight = new HttpRequestMessage(HttpMethod.Options, blob)
            {
                Headers = { { "Origin", origin }, { "Access-Control-Request-Method", "PUT" } },
            };
            using HttpResponseMessage answer = await http.SendAsync(preflight);
            return answer.IsSuccessStatusCode;
        }

        using HttpResponseMessage page = await http.GetAsync(portal.Address);
        Assert.Contains("default-src 'none'; script-src 'self';", page.Headers.GetValues("Content-Security-Policy").Single());
        Assert.True(await MayPutAsync(portal.Address.GetLeftPart(UriPartial.Authority)));
        Assert.False(await MayPutAsync("http://127.0.0.1:1"));
    }

    private static async Task<string> InviteAsync(PortalPage admin)
    {
        await admin.AssertSoundAsync("New dataset");
        await admin.Field("Name of the dataset").FillAsync(Dataset);
        await admin.PressAsync("Create");
        await admin.SeeAsync("No laboratory has sent anything yet.");
        await admin.FollowAsync("Invite a laboratory");
        await admin.SeeAsync("first administrator");
        await admin.Field("Laboratory").FillAsync(Lab);
        await admin.PressAsync("Invite");
        await admin.AssertSoundAsync("It is shown only now.");
        return await admin.Field("Invitation link").InputValueAsync();
    }

    private static Task<string[]> VerdictsAsync(PortalPage lab) => lab.Page.Locator(".map button").EvaluateAllAsync<string[]>(
        "spots => spots.map((spot) => spot.ariaLabel.split('). ')[1].replace('Measure again: ', ''))");

    private static double[] Blurred(double[] counts) =>
        [.. counts.Select((_, at) => counts[Math.Max(at - 4, 0)..Math.Min(at + 5, counts.Length)].Average())];

    private static async Task ReadResultsAsync(PortalPage admin)
    {
        await admin.FollowAsync("Results");
        await admin.AssertSoundAsync("plate2/s-B1");
        IPage report = await admin.Page.Context.RunAndWaitForPageAsync(() => admin.FollowAsync("Open the report"));
        await report.Locator("h1").WaitForAsync();
        Assert.True(await report.EvaluateAsync<bool>("opener === null && sessionStorage.length + localStorage.length === 0"));
        await report.CloseAsync();
        await admin.Page.Locator("summary").PressAsync("Enter");
        Assert.StartsWith("PAR1", await admin.DownloadAsync(() => admin.FollowAsync("matrix.parquet")));

        await admin.FollowAsync("Search");
        await admin.Field("Column of the sheet").FillAsync("group");
        await admin.Field("Value").FillAsync("case");
        await admin.PressAsync("Find the spectra");
        await admin.AssertSoundAsync("Spectra whose group is case");

        // The laboratory's row for s-A1 has not reached the s-A1 of the other, and has kept the coordinator's column.
        Assert.Equal([Lab], await admin.Page.Locator("td:nth-child(2)").AllInnerTextsAsync());
        Assert.Matches("case.*frozen|frozen.*case", await admin.DownloadAsync(() => admin.PressAsync("Download as CSV")));
        await admin.Page.Locator("td a").First.PressAsync("Enter");
        await admin.FollowAsync("Find spectra like this one");
        await admin.SeeAsync("lyon/");
    }

    private static async Task WithdrawAndRevokeAsync(PortalPage admin, PortalPage lab)
    {
        await admin.FollowAsync("Withdraw");
        await admin.Field("Sample").FillAsync("s-B1");
        await admin.PressAsync("Show what would go");
        await admin.AssertSoundAsync("1 spectrum in 2 raw files will go");
        await admin.PressAsync("Withdraw");
        await admin.SeeAsync("The withdrawal has begun.");

        await admin.FollowAsync("Invitations");
        await admin.PressAsync("Revoke");
        await admin.SeeAsync("Revoke this token?");
        await admin.PressAsync("Revoke");
        await admin.SeeAsync("Revoked");
        await lab.FollowAsync("Scorecard");
        await lab.SeeAsync("This token is unknown or has been revoked.");
        Assert.DoesNotContain(Dataset, await lab.TextAsync());
        Assert.All(lab.Complaints, complaint => Assert.Contains("401", complaint));
    }

    private static async Task ReadOwnRowsAsync(PortalPage lab)
    {
        await lab.FollowAsync("Scorecard");
        await lab.AssertSoundAsync("History");
        Assert.Equal(2, await lab.Page.Locator("tbody tr").CountAsync());
        string seen = await lab.TextAsync() + await lab.DownloadAsync(() => lab.PressAsync("Download the rows"));
        await lab.FollowAsync("Search");
        await lab.Field("m/z").FillAsync(FormattableString.Invariant($"{new FlexSample(seed: 7).PeakMz[5]:0}"));
        await lab.Field("Tolerance (optional)").FillAsync("5Da");
        await lab.PressAsync("Find the mass");
        await lab.SeeAsync("Features near");
        await lab.Page.Locator("td a").First.PressAsync("Enter");
        await lab.AssertSoundAsync("plate1/s-A2");
        seen += await lab.TextAsync();

        // Asking for the other laboratory by its address gives one's own.
        await lab.Page.GotoAsync(lab.Page.Url.Split('#')[0] + $"#/upload?dataset={Uri.EscapeDataString(Dataset)}&lab=lyon");
        await lab.SeeAsync("Sent so far");
        seen += await lab.TextAsync() + await lab.Page.EvaluateAsync<string>(
            "async (dataset) => JSON.stringify([await statusOf(dataset), await get(datasetRoute(dataset, '/labs'))])", Dataset);
        Assert.Contains("plate2/s-B2", seen);
        Assert.DoesNotContain("lyon", seen);
    }

    private async Task RunAsync(PortalPage admin, int run)
    {
        await admin.FollowAsync("Overview");
        await admin.PressAsync("Start a run");

        // The page may have been up to date before the press.
        await Patience.UntilAsync(async () => (await portal.CallAsync("status", Dataset)).Contains($"Run {run} of '{Dataset}': published"));
        await admin.SeeAsync("Up to date.");
    }

    private async Task<List<StoredFile>> StoredAsync()
    {
        using var service = new ServiceClient(portal.Address, portal.AdminToken);
        return await Uploader.ListAsync(service, ServiceClient.FilesRoute("resumed", "bern"), [], CancellationToken.None).ToListAsync();
    }

    private async Task UploadAsync(PortalPage lab)
    {
        Plate plate = new Plate(portal.Folder.PathOf("plate1")).AddGood("A1", "A2", "A3", "A4");
        plate.Add("A5", new double[FlexSample.Points]).Add("A6", plate.Sample.Trace()[..3000]).Add("A7");
        plate.Add("A8", [.. plate.Sample.Trace().Select(count => Math.Min(count, 2500))]);
        await File.WriteAllTextAsync(Path.Join(plate.FolderOf("A7"), "acqu"), "damaged");
        await lab.SeeAsync("Nothing yet.");
        Assert.DoesNotContain("tof_", lab.Page.Url);

        await lab.DropAsync(plate.Folder);
        await lab.SeeAsync("Done. Sent 16 files");

        Assert.Equal(["Good", "Good", "Good", "Good", "empty", "cut off", "Cannot be read", "saturated"], await VerdictsAsync(lab));
        await lab.Page.Locator(".map button").First.PressAsync("ArrowRight");
        await lab.Page.Keyboard.PressAsync("Enter");
        await lab.Page.Locator("figure[data-state=drawn] .js-line").First.WaitForAsync();
        await lab.AssertSoundAsync("A2 (s-A2)");

        // The spot has an address of its own.
        await lab.Page.ReloadAsync();
        await lab.Page.Locator("figure[data-state=drawn]").WaitForAsync();
    }

    private async Task ConfigureAndRunAsync(PortalPage admin)
    {
        Plate other = new Plate(portal.Folder.PathOf("lyon"), baseline: 500).AddGood("A1", "C2", "C3");
        await portal.CallAsync("upload", other.Folder, "--dataset", Dataset);
        await admin.FollowAsync("Datasets");
        await admin.FollowAsync(Dataset);
        await admin.FollowAsync("Settings");
        await admin.Field("New sheet").SetInputFilesAsync(portal.Folder.Write("all.csv", "sample,storage\ns-A1,frozen\ns-A2,fresh\n"));
        await admin.PressAsync("Save the sheet");
        await admin.SeeAsync("The sheet is all.csv.");
        await admin.Field("Column to compare").FillAsync("storage");
        await admin.PressAsync("Save the comparison");
        await admin.Page.Locator("select").SelectOptionAsync("protein-1");
        await admin.PressAsync("Save the calibrants");
        await admin.Page.GetByText("Saved.").Nth(2).WaitForAsync();
        await admin.AssertSoundAsync("Calibrants");
        Assert.Matches("(?s)protein-1.*storage", await portal.CallAsync("configure", Dataset, "--json"));
        await portal.CallAsync("configure", Dataset, "--clear", "calibrants");

        await admin.FollowAsync("Overview");

        // A run this small could end before it is cancelled, so it is kept waiting.
        await portal.ChangeAsync(Dataset, dataset => dataset.IsHeld = true);
        await admin.PressAsync("Start a run");
        await admin.PressAsync("Cancel the run");
        await admin.PressAsync("Cancel it");
        await admin.SeeAsync("Run 1 ended as cancelled.");
        await portal.ChangeAsync(Dataset, dataset => dataset.IsHeld = false);
        await RunAsync(admin, run: 2);
        await admin.AssertSoundAsync("plate1/s-A7");
    }

    private async Task CheckAgainstTheRunAsync(PortalPage lab)
    {
        Plate plate = new Plate(portal.Folder.PathOf("plate2"), baseline: 450).AddGood("B1");
        double[] sharp = plate.Sample.Trace();
        plate.Add("B2", plate.Sample.Trace(signal: 0.05));
        plate.Add("B3", [.. sharp[..5].Concat(plate.Sample.Trace()).Take(FlexSample.Points)]);
        plate.Add("B4", [.. Blurred(Blurred(Blurred(sharp))).Zip(plate.Sample.Trace(signal: 0), (signal, noise) => signal + noise)]);

        await lab.DropAsync(plate.Folder);
        await lab.SeeAsync("Done. Sent 8 files");

        Assert.Equal(["Good", "weak", "off calibration", "poor resolution"], await VerdictsAsync(lab));
        await lab.FollowAsync("Sample sheet");
        await lab.Field("Sheet").SetInputFilesAsync(portal.Folder.Write("own.csv", "sample;group\r\ns-A1;case\r\ns-Z9;control\r\n"));
        await lab.PressAsync("Send the sheet");
        await lab.AssertSoundAsync("The sheet describes 1 of 12 spectra.");
        await lab.SeeAsync("'s-Z9', matches no spectrum");
    }
}
