namespace TofCloud.Cli.Tests.Commands;

public sealed class SimulateTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_study_in_three_formats_is_read_back_with_the_peaks_of_its_truth()
    {
        Assert.Equal(0, (await Tool.CallAsync("simulate", "--out", folder.PathOf("study"), "--spectra", "1")).ExitCode);
        Tool run = await Tool.CallAsync("run", folder.PathOf("study"), "--out", folder.PathOf("results"), "--csv", "--no-report");
        Assert.Equal(0, run.ExitCode);

        CsvTable spectra = CsvTable.Read(folder.PathOf("results/spectra.csv")), peaks = CsvTable.Read(folder.PathOf("results/peaks.csv"));
        CsvRow[] truth = [.. CsvTable.Read(folder.PathOf("study/truth.csv")).Rows.Where(row => row["ion"] == "t9621")];
        Assert.Equal(truth.Select(row => "study/" + row["path"]), spectra.Rows.Select(row => row["path"]));
        Assert.Equal(3, spectra.Rows.DistinctBy(row => row["format"]).Count());
        Assert.All(truth, ion => Assert.Contains(
            peaks.Rows, peak => peak["path"] == "study/" + ion["path"] && Math.Abs(peak.Number("mz_raw") - ion.Number("mz_raw")) < 2));
    }

    [Fact]
    public async Task The_seed_decides_the_files()
    {
        async Task<byte[]> FileOf(string name, string seed)
        {
            await Tool.CallAsync("simulate", "--out", folder.PathOf(name), "--spectra", "1", "--seed", seed, "--format", "mzml");
            return await File.ReadAllBytesAsync(folder.PathOf($"{name}/lab1/qc001.mzML"));
        }

        byte[] first = await FileOf("a", "7");

        Assert.Equal(first, await FileOf("b", "7"));
        Assert.NotEqual(first, await FileOf("c", "8"));
    }

    [Theory]
    [InlineData("--spectra", "0", "from 1 to")]
    [InlineData("--study", "serum", "six-labs")]
    [InlineData("--seed", "1", "new or empty folder")]
    public async Task A_wrong_call_writes_nothing(string option, string value, string advice)
    {
        await File.WriteAllTextAsync(folder.PathOf("mine.txt"), "mine");

        Tool call = await Tool.CallAsync("simulate", "--out", folder.PathOf(""), option, value);

        Assert.Equal(2, call.ExitCode);
        Assert.Contains(advice, call.Error, StringComparison.Ordinal);
        Assert.Single(Directory.GetFileSystemEntries(folder.PathOf("")));
    }
}
