namespace TofCloud.Cloud.Tests.Runs;

public sealed class PublishedChainTests
{
    [RealDataFact]
    public async Task Each_paper_gives_the_same_tables_in_the_service_as_locally()
    {
        using var folder = new TempFolder();
        await using TestService service = await TestService.StartAsync();
        string[] papers = ["2004", "2006", "2008", "2010", "msms"];

        await Task.WhenAll(papers.Select(async paper =>
        {
            string input = RealData.PathOf(paper == "msms" ? "msms/ATEHLSTLSEK_profile.mzML" : "broad/serum-pool");
            string dataset = $"paper-{paper}", local = folder.PathOf(paper);
            await service.CallAsync("upload", input, "--dataset", dataset, "--paper", paper);
            await service.AlignAsync(dataset);
            Tool run = await Tool.CallAsync("run", input, "--out", local, "--no-report", "--paper", paper);

            Assert.True(run.ExitCode == 0, run.Error);
            string downloaded = await service.DownloadAsync(dataset);
            Assert.Matches($"\"paper\": ?\"{paper}\"", File.ReadAllText(Path.Join(downloaded, "run.json")));
            Study.AssertSameTables(local, downloaded);
        }));
    }
}
