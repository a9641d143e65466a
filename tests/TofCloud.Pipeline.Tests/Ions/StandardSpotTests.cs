using TofCloud.Core.Alignment;
using TofCloud.Core.Simulation;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Simulation;

namespace TofCloud.Pipeline.Tests.Ions;

/// <summary>Samples that share no peak with the standards of their plates.</summary>
public sealed class StandardSpotTests : IDisposable
{
    private static readonly FlightLaw Law = new(400);
    private static readonly double[] Sample = [5900, 6630, 7770, 9290, 10_260, 11_700, 13_760, 15_130];
    private static readonly double[] Standard = [5734.52, 8565.76, 12360.97, 16952.31];

    private readonly TempFolder folder = new();
    private int spots;

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task One_ion_stays_one_feature_at_its_true_mass(bool filesAreCalibrated)
    {
        // The second laboratory has no standard, and is reached through the alignment.
        (string Lab, string Plate, double DelayNs)[] plates = [("a", "P1", 150), ("a", "P2", 60), ("b", "P1", 100)];
        foreach ((string lab, string plate, double delayNs) in plates)
        {
            double[][] contents = lab == "a" ? [Standard, Sample, Sample, Sample] : [Sample, Sample];
            Array.ForEach(contents, ions => Write(lab, plate, ions, delayNs, filesAreCalibrated));
        }

        using TestRun run = await TestRun.OfAsync([folder.PathOf("a"), folder.PathOf("b")], IonRuns.WithProteins());

        // The ions are hundreds of times the noise, which may give a faint feature of its own.
        List<CsvRow> features = [.. run.Table("features").Rows.Where(row => row.Number("snr") > 10)];
        Assert.Equal(Sample.Length + Standard.Length, features.Count);
        Assert.All(Sample, mz => Assert.Equal("8", features.Nearest("mz", mz)["spectra"]));
        Assert.All([.. Sample, .. Standard], mz => Assert.Equal(1, features.Nearest("mz", mz).Number("mz") / mz, tolerance: 20e-6));
        Assert.Equal(
            [("external", 8), ("internal", 2)],
            run.Table("spectra").Rows.CountBy(row => row["calibration"]).Select(kind => (kind.Key, kind.Value)).Order());
        Assert.Contains("trypsinogen", Assert.Single(run.Outcome.Summary.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_standard_is_found_outside_the_sample_that_alignment_learns_from()
    {
        // The sample leaves out the places that golden-section steps reach last.
        const int Spectra = AlignmentModel.SampleSize + 20;
        int leftOut = Enumerable.Range(0, Spectra).MaxBy(i => i * 0.6180339887498949 % 1);
        for (int i = 0; i < Spectra; i++)
        {
            Write("a", "P1", i == leftOut ? Standard : Sample, 150, isCalibrated: true);
        }

        using TestRun run = await TestRun.OfAsync([folder.PathOf("a")], IonRuns.WithProteins());

        Assert.Equal(7770, run.Table("features").Rows.Nearest("mz", 7770).Number("mz"), tolerance: 0.2);
    }

    [Fact]
    public async Task Unrelated_peaks_get_no_delay_and_the_row_says_so()
    {
        Write("a", "P1", Sample, 0, isCalibrated: true);

        using TestRun run = await TestRun.OfAsync([folder.PathOf("a")]);

        CsvRow row = Assert.Single(run.Table("spectra").Rows);
        Assert.Empty(row["delay_ns"]);
        Assert.Contains("No delay was applied", row["message"], StringComparison.Ordinal);
    }

    [Fact]
    public void An_unknown_name_lists_the_built_in_calibrants()
    {
        string message = Assert.Throws<InvalidDataException>(() => RunRequest.CalibrantsOf("proteins")).Message;
        Assert.Contains("protein-1, protein-2", message, StringComparison.Ordinal);
    }

    private void Write(string lab, string plate, double[] ions, double delayNs, bool isCalibrated)
    {
        var instrument = new SimulatedInstrument(new TimeAxis(28_000, 8), 3300, isCalibrated ? Law : null, FwhmNs: 60);
        Spectrum spectrum = instrument.Render(
            ions.Select(mz => (delayNs + Law.NsAt(mz), 3000.0)), new SeededRandom(1, spots), new SpectrumInfo { Plate = plate });
        var simulated = new SimulatedSpectrum(lab, $"spot{spots++:000}", spectrum, [], delayNs, 1, IsSplit: false);
        StudyWriter.WriteSpectrum(simulated, folder.PathOf(""), StudyFormat.Flex);
    }
}
