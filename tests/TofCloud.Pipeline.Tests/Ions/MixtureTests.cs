using MathNet.Numerics.Statistics;
using TofCloud.Core.Ionization;
using TofCloud.Core.Simulation;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Dispatch;
using TofCloud.Formats.Reading;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Export;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Simulation;
using Xunit.Abstractions;

namespace TofCloud.Pipeline.Tests.Ions;

/// <summary>One run of the simulated seven-protein mixture, with calibrants.</summary>
public sealed class MixtureRun : IAsyncLifetime, IDisposable
{
    private readonly TempFolder folder = new();

    internal string[] Labs { get; private set; }

    internal CsvTable Truth { get; private set; }

    internal TestRun Run { get; private set; }

    public async Task InitializeAsync()
    {
        Labs = StudyWriter.Write(new MixtureStudy(SpectraPerLab: 2), folder.PathOf("study"), StudyFormat.Flex);
        Truth = CsvTable.Read(folder.PathOf("study/truth.csv"));
        Settings settings = TestRun.CsvOnly with { Molecules = new MoleculeSettings { ExportSpectra = true } };
        Run = await TestRun.OfAsync(Labs, IonRuns.WithProteins(settings));
    }

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose()
    {
        Run.Dispose();
        folder.Dispose();
    }
}

public class MixtureTests(MixtureRun mixture, ITestOutputHelper output) : IClassFixture<MixtureRun>
{
    [Fact]
    public void At_least_97_percent_of_ions_are_assigned_rightly_and_masses_are_within_20_ppm()
    {
        (CsvRow Truth, CsvRow Peak)[] ions = Pair(mixture.Run);
        int right = ions.Count(ion => IsRight(ion)
            && ion.Truth["ion"].Contains(" + ", StringComparison.Ordinal)
            == ion.Peak["annotation"].StartsWith("[A+B", StringComparison.Ordinal));
        double errorPpm = MedianErrorPpm(ions);
        output.WriteLine($"{right} of {ions.Length} right; median error {errorPpm:0.0} ppm");

        Assert.InRange(right, 0.97 * ions.Length, ions.Length);
        Assert.InRange(errorPpm, 0, 20);
    }

    [Fact]
    public async Task The_papers_method_finds_the_delays_and_nearly_all_states()
    {
        Settings byPaper = TestRun.CsvOnly with { Ionization = new IonizationSettings { Method = IonizationMethod.Paper } };
        using TestRun run = await TestRun.OfAsync(mixture.Labs, new RunRequest(byPaper));
        (CsvRow Truth, CsvRow Peak)[] ions = Pair(run);
        output.WriteLine($"{ions.Count(IsRight)} of {ions.Length} right; delay within {LargestDelayErrorNs(run):0} ns");

        // The paper gives the precision of its delay for this mixture as 0.03 µs.
        Assert.InRange(LargestDelayErrorNs(run), 0, 40);
        Assert.InRange(ions.Count(IsRight), 0.9 * ions.Length, ions.Length);
    }

    [Fact]
    public void Each_spectrums_delay_is_reported_with_its_sign()
    {
        output.WriteLine($"delay within {LargestDelayErrorNs(mixture.Run):0} ns");

        Assert.InRange(LargestDelayErrorNs(mixture.Run), 0, 15);
    }

    [Fact]
    public void The_molecular_matrix_has_the_seven_proteins_and_all_of_the_intensity()
    {
        CsvTable features = mixture.Run.Table("features"), molecular = mixture.Run.Table("matrix_molecular");
        string[] proteins =
            [.. RunRequest.CalibrantsOf("protein-1+2").Select(protein => features.Rows.Nearest("mz", protein.Mz)["feature"])];
        double TotalOf(CsvRow row) => row.Index.Keys.Skip(3).Sum(row.Number);

        Assert.Equal(proteins, molecular.Columns.Skip(3));
        Assert.Equal(proteins[^1], features.Rows.Nearest("mz", 22144)["parent_feature"]);
        Assert.All(
            mixture.Run.Table("matrix").Rows,
            row => Assert.Equal(1, TotalOf(molecular.Row(row["path"])) / TotalOf(row), precision: 4));
    }

    [Fact]
    public void Exported_molecular_spectra_hold_the_molecules_alone()
    {
        Spectrum[] spectra =
            [.. SpectrumReader.Read(new FileGroup(mixture.Run.PathOf(MolecularExport.SpectraFile), []), File.OpenRead, new ReadSettings())
                .Cast<ReadSpectrum>().Select(item => item.Spectrum)];
        double HeightAt(double mz) => spectra[0].Intensity.Span[~spectra[0].Mz.Span.BinarySearch(mz)];
        CsvRow albumin = mixture.Run.Table("peaks").Rows.Where(row => row["path"] == spectra[0].Info.Title).Nearest("mz", 66431);

        Assert.Equal(12, spectra.Length);
        Assert.InRange(HeightAt(66431) / albumin.Number("height"), 1.6, 2.6);
        Assert.InRange(HeightAt(33216) / albumin.Number("height"), 0, 0.01);
    }

    [Fact]
    public async Task A_reference_run_lends_its_calibration()
    {
        using TestRun run = await TestRun.OfAsync([mixture.Labs[1]], reference: mixture.Run.Folder);

        Assert.Equal(
            mixture.Run.Table("peaks").Rows.Where(row => row["lab"] == "lab2").Select(row => row.Cells),
            run.Table("peaks").Rows.Select(row => row.Cells));
        Assert.Equal(mixture.Run.Table("matrix_molecular").Columns, run.Table("matrix_molecular").Columns);
    }

    [Fact]
    public async Task Calibrants_that_are_absent_are_named_and_change_no_mass()
    {
        using TestRun plain = await TestRun.OfAsync([mixture.Labs[0]]);
        var request = new RunRequest(TestRun.CsvOnly, Calibrants: RunRequest.CalibrantsOf("bacterial"));
        using TestRun run = await TestRun.OfAsync([mixture.Labs[0]], request);

        Assert.Contains("Missing: ", Assert.Single(run.Outcome.Summary.Warnings), StringComparison.Ordinal);
        Assert.Contains("RS19 (E. coli)",
            run.Record("calibration").GetProperty("missing").EnumerateArray().Select(name => name.GetString()));
        Assert.Equal(File.ReadAllText(plain.PathOf("peaks.csv")), File.ReadAllText(run.PathOf("peaks.csv")));
    }

    private static bool IsFound((CsvRow Truth, CsvRow Peak) ion) =>
        Math.Abs(ion.Peak.Number("time_ns") - ion.Truth.Number("time_ns")) < ion.Truth.Number("fwhm_ns") / 2;

    private static bool IsRight((CsvRow Truth, CsvRow Peak) ion) =>
        IsFound(ion) && ion.Peak["charge"] == ion.Truth["charge"] && ion.Peak["multimer"] == ion.Truth["multimer"];

    private static double MedianErrorPpm((CsvRow Truth, CsvRow Peak)[] ions) =>
        ions.Select(ion => 1e6 * Math.Abs((ion.Peak.Number("mz") / ion.Truth.Number("true_mz")) - 1)).Median();

    private double LargestDelayErrorNs(TestRun run) =>
        run.Table("spectra").Rows
            .Select(row => row.Number("delay_ns") - mixture.Truth.Rows.First(truth => truth["path"] == row["path"]).Number("offset_ns"))
            .Select(Math.Abs).Aggregate(Math.Max);

    private (CsvRow Truth, CsvRow Peak)[] Pair(TestRun run)
    {
        ILookup<string, CsvRow> peaks = run.Table("peaks").Rows.ToLookup(row => row["path"]);
        return [.. mixture.Truth.Rows.Select(truth => (truth, peaks[truth["path"]].Nearest("time_ns", truth.Number("time_ns"))))];
    }
}
