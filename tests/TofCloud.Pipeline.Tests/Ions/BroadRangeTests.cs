using System.Globalization;
using System.Text.RegularExpressions;
using TofCloud.Core.Ionization;
using TofCloud.Pipeline.Runs;
using Xunit.Abstractions;

namespace TofCloud.Pipeline.Tests.Ions;

/// <summary>The files of the 2010 paper's authors. The expected ions are model-labelled, by inspection.</summary>
public partial class BroadRangeTests(ITestOutputHelper output)
{
    [RealDataFact]
    public async Task The_standards_states_clusters_and_delay_are_found()
    {
        using TestRun run = await TestRun.OfAsync([RealData.PathOf("broad/standard")]);
        IReadOnlyList<CsvRow> peaks = run.Table("peaks").Rows;
        double delayNs = Assert.Single(run.Table("spectra").Rows).Number("delay_ns");
        double DelayNs(string part) => run.Table("spectra").Rows[0].Number($"delay_{part}_ns");
        output.WriteLine($"delay {delayNs:0} ns, from {DelayNs("early"):0} to {DelayNs("late"):0}; {run.Record("ionization")}");

        Assert.InRange(delayNs, 530, 930);
        Assert.All([5734, 8563, 12363, 16956, 23979, 44569, 66300], mz => Assert.Empty(At(peaks, mz)["annotation"]));
        Assert.All(
            [(4276, 8563), (6179, 12363), (8476, 16956), (22298, 44569), (33199, 66300)],
            ion => AssertState(peaks, ion.Item1, ion.Item2, charge: 2));
        Assert.All([(24710, 12363), (33885, 16956)], ion => AssertState(peaks, ion.Item1, ion.Item2, multimer: 2));
        foreach ((int mz, int first, int second) in new[] { (20915, 8563, 12363), (25505, 8563, 16956), (29299, 12363, 16956) })
        {
            Match parts = Cluster().Match(At(peaks, mz)["annotation"]);
            Assert.True(parts.Success, $"{mz} is not a cluster.");
            Assert.Equal(At(peaks, first).Number("mz"), double.Parse(parts.Groups[1].Value, CultureInfo.InvariantCulture), tolerance: 0.1);
            Assert.Equal(At(peaks, second).Number("mz"), double.Parse(parts.Groups[2].Value, CultureInfo.InvariantCulture), tolerance: 0.1);
        }
    }

    [RealDataFact]
    public async Task The_papers_method_finds_the_papers_delay_and_reduction()
    {
        using TestRun run = await TestRun.OfAsync(
            [RealData.PathOf("broad/standard")],
            new RunRequest(TestRun.CsvOnly with { Ionization = new IonizationSettings { Method = IonizationMethod.Paper } }));
        CsvRow spectrum = Assert.Single(run.Table("spectra").Rows);
        output.WriteLine($"delay {spectrum["delay_ns"]} ns; {run.Record("ionization")}");

        Assert.InRange(spectrum.Number("delay_ns"), 530, 930);
        Assert.InRange(spectrum.Number("ion_share"), 0.2, 0.5);
        AssertState(run.Table("peaks").Rows, 33885, 16956, multimer: 2);
    }

    [RealDataFact]
    public async Task Albumins_charge_states_form_one_group_in_both_serum_pools()
    {
        using TestRun run = await TestRun.OfAsync([RealData.PathOf("broad/serum-pool")]);
        IGrouping<string, CsvRow>[] spectra = [.. run.Table("peaks").Rows.GroupBy(row => row["path"])];
        output.WriteLine(run.Record("ionization").ToString());

        Assert.Equal(2, spectra.Length);
        Assert.All(spectra, peaks => AssertState(peaks, 33104, 66412, charge: 2));
        Assert.All(spectra, peaks => AssertState(peaks, 22058, 66412, charge: 3));
        string albumin = At(spectra[0], 66412)["feature"];
        Assert.All([33104, 22058], mz => Assert.Equal(albumin, At(run.Table("features").Rows, mz)["parent_feature"]));
    }

    [RealDataFact]
    public async Task Calibration_lowers_the_error_above_20_kDa_even_for_a_landmark_left_out()
    {
        using TestRun run = await TestRun.OfAsync([RealData.PathOf("broad/standard")], IonRuns.WithProteins());
        CsvRow[] heavy = [.. run.Table("calibration").Rows.Where(row => row.Number("mz") > 20_000)];
        double stored = heavy.Average(row => Math.Abs(row.Number("stored_ppm")));
        double leftOut = heavy.Average(row => Math.Abs(row.Number("leave_one_out_ppm")));
        output.WriteLine($"{heavy.Length} landmarks, {heavy[0]["law"]}: stored {stored:0} ppm, leave-one-out {leftOut:0} ppm");
        CsvRow[] light = [.. run.Table("calibration").Rows.Where(row => row.Number("mz") <= 20_000)];
        double LightPpm(string column) => light.Average(row => Math.Abs(row.Number(column)));
        output.WriteLine($"below: stored {LightPpm("stored_ppm"):0} ppm, leave-one-out {LightPpm("leave_one_out_ppm"):0} ppm");

        Assert.InRange(heavy.Length, 7, 12);
        Assert.InRange(leftOut, 0, 0.8 * stored);
    }

    [RealDataFact]
    public async Task The_standard_spot_brings_the_serum_pools_albumin_states_into_agreement()
    {
        using TestRun run = await TestRun.OfAsync([RealData.PathOf("broad")], IonRuns.WithProteins());
        CsvRow[] peaks = [.. run.Table("peaks").Rows.Where(row => row["path"].Contains("serum-pool/0_A18", StringComparison.Ordinal))];
        double MzNear(double raw, string column) => peaks.Nearest("mz_raw", raw).Number(column);
        double MisfitPpm(string column) => 1e6 * Math.Abs((IonState.MzOf(MzNear(66412, column), 2, 1) / MzNear(33104, column)) - 1);
        output.WriteLine($"2+ against 1+: stored {MisfitPpm("mz_raw"):0} ppm, calibrated {MisfitPpm("mz"):0} ppm");

        Assert.InRange(MisfitPpm("mz"), 0, MisfitPpm("mz_raw") / 2);
    }

    [GeneratedRegex(@"^\[A\+B\+H\]\+ A=(\S+) B=(\S+)$")]
    private static partial Regex Cluster();

    private static CsvRow At(IEnumerable<CsvRow> rows, double mz)
    {
        CsvRow row = rows.Nearest("mz", mz);
        Assert.Equal(mz, row.Number("mz"), tolerance: 0.002 * mz);
        return row;
    }

    private static void AssertState(IEnumerable<CsvRow> peaks, double mz, double parentMz, int charge = 1, int multimer = 1)
    {
        CsvRow peak = At(peaks, mz);
        Assert.Equal((charge, multimer), ((int)peak.Number("charge"), (int)peak.Number("multimer")));
        Assert.Equal(At(peaks, parentMz)["mz"], peak["parent_mz"]);
    }
}
