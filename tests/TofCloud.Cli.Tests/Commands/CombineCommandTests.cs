using TofCloud.Core.Simulation;
using TofCloud.Core.Spectra;
using TofCloud.Formats;

namespace TofCloud.Cli.Tests.Commands;

public sealed class CombineCommandTests : IDisposable
{
    private static readonly SimulatedInstrument Instrument = new(new TimeAxis(16_000, 4), 6000, new FlightLaw(430), 32);

    private readonly TempFolder folder = new();

    public CombineCommandTests()
    {
        foreach ((string name, string spot, int shiftNs) in new[] { ("a", "A1", -20), ("b", "A1", 20), ("c", "B2", -6), ("d", "B2", 6) })
        {
            using var mzml = new MemoryStream();
            var peaks = Enumerable.Range(0, 10).Select(i => (19_000.0 + (1900 * i) + shiftNs, 1000.0));
            SpectrumFile.WriteMzML(mzml, [Instrument.Render(peaks, new SeededRandom(name[0]), new SpectrumInfo { Spot = spot })]);
            folder.Write($"oslo/{name}.mzML", mzml.ToArray());
        }
    }

    private string Out => folder.PathOf("out");

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Averages_are_ready_for_a_run_with_their_names_and_sheet_columns()
    {
        string sheet = folder.Write(
            "sheet.csv",
            "path,sample,group\na.mzML,../E. coli #1,case\nb.mzML,../E. coli #1,case\nc.mzML,Ærø,case\nd.mzML,Ærø,control\n");

        Tool combine = await Tool.CallAsync("combine", folder.PathOf("oslo"), "--sheet", sheet, "--out", Out);
        Tool run = await Tool.CallAsync(
            "run", Path.Join(Out, "spectra"), "--sheet", Path.Join(Out, "sheet.csv"),
            "--out", folder.PathOf("run"), "--csv", "--no-report");

        Assert.Equal((0, "", 0), (combine.ExitCode, combine.Error, run.ExitCode));
        IEnumerable<string> written = Directory.GetFileSystemEntries(Out).Select(Path.GetFileName);
        Assert.Equal(["sheet.csv", "shifts.csv", "spectra"], written.Order(StringComparer.Ordinal));
        Assert.Equal([-20, 20, -6, 6], Shifts().Rows.Select(row => Math.Round(row.Number("shift_ns"))));
        Assert.Equal(
            [("oslo", "../E. coli #1", "case"), ("oslo", "Ærø", "")],
            CsvTable.Read(folder.PathOf("run/spectra.csv")).Rows.Select(row => (row["lab"], row["sample"], row["group"])));
        Assert.Equal(19_000, CsvTable.Read(folder.PathOf("run/peaks.csv")).Rows[0].Number("time_ns"), 1.0);
    }

    [Theory]
    [InlineData("lab", 1)]
    [InlineData("spot", 2)]
    [InlineData("sample", 1)]
    public async Task Traces_are_grouped_as_asked(string by, int averages)
    {
        string sheet = folder.Write("sheet.csv", "path,sample\na.mzML,x\nb.mzML,x\nc.mzML,x\nd.mzML,x\n");

        await Tool.CallAsync("combine", folder.PathOf("oslo"), "--by", by, "--sheet", sheet, "--out", Out);

        Assert.Equal(averages, Directory.GetFiles(Path.Join(Out, "spectra", "oslo")).Length);
    }

    [Fact]
    public async Task What_cannot_be_averaged_keeps_its_row()
    {
        folder.Write("oslo/broken.mzML", "<mzML");
        folder.Write("oslo/fragments.mgf", "BEGIN IONS\nPEPMASS=500\n200 5\nEND IONS\n");

        Tool combine = await Tool.CallAsync("combine", folder.PathOf("oslo"), "--out", Out);

        Assert.Equal(0, combine.ExitCode);
        Assert.Equal(2, Shifts().Rows.Count(row => row["status"] == "failed" && row["message"].Length > 0));
        Assert.Equal(6, Shifts().Rows.Count);
        Assert.Contains("no two traces are of one sample", combine.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_wrong_call_or_no_trace_writes_nothing()
    {
        Assert.Equal(2, (await Tool.CallAsync("combine", folder.PathOf("oslo"), "--out", folder.PathOf("oslo"))).ExitCode);
        Assert.Equal(2, (await Tool.CallAsync("combine", folder.PathOf("oslo"), "--out", Out, "--max-shift", "5")).ExitCode);
        Assert.Equal(2, (await Tool.CallAsync("combine", folder.PathOf("oslo"), "--out", Out, "--by", "7")).ExitCode);
        Assert.Equal(1, (await Tool.CallAsync("combine", folder.Write("none/broken.mzML", "<mzML"), "--out", Out)).ExitCode);
        Assert.Empty(Directory.GetFileSystemEntries(Out));
    }

    private CsvTable Shifts() => CsvTable.Read(Path.Join(Out, "shifts.csv"));
}
