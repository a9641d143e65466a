using System.Globalization;
using TofCloud.Core.Numerics;
using TofCloud.Core.Presets;
using TofCloud.Core.Simulation;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Tests.Presets;

public class DriamsVectorTests
{
    private const string Script = """
        suppressMessages(library(MALDIquant))
        files <- commandArgs(trailingOnly = TRUE)
        raw <- matrix(readBin(files[1], "double", 1e6), ncol = 2)
        root <- transformIntensity(createMassSpectrum(raw[, 1], raw[, 2]), method = "sqrt")
        smooth <- suppressWarnings(smoothIntensity(root, method = "SavitzkyGolay", halfWindowSize = 10))
        flat <- removeBaseline(smooth, method = "SNIP", iterations = 20)
        scaled <- calibrateIntensity(flat, method = "TIC")
        kept <- trim(scaled, range = c(2000, 20000))
        bins <- tapply(intensity(kept), cut(mass(kept), seq(2000, 20000, by = 3)), sum, default = 0)
        steps <- list(intensity(root), intensity(smooth), intensity(flat), intensity(scaled), bins)
        writeLines(sapply(steps, function(step) paste(sprintf("%.17g", step), collapse = " ")), files[2])
        """;

    [RPackageFact("MALDIquant")]
    public void Every_step_matches_MALDIquant()
    {
        Spectrum spectrum = Bacterium();
        using var folder = new TempFolder();
        string input =
            folder.Write("raw.bin", [.. spectrum.Mz.ToArray().Concat(spectrum.Intensity.ToArray()).SelectMany(BitConverter.GetBytes)]);
        Rscript.Run(folder.Write("steps.R", Script), input, folder.PathOf("steps.txt"));

        double[][] expected = [.. File.ReadLines(folder.PathOf("steps.txt"))
            .Select(line => Array.ConvertAll(line.Split(' '), text => double.Parse(text, CultureInfo.InvariantCulture)))];

        double[] trace = DriamsVector.SquareRoot(spectrum.Intensity.Span);
        AssertClose(expected[0], trace, 1e-11);
        trace = DriamsVector.Smooth(trace);
        AssertClose(expected[1], trace, 1e-11);
        DriamsVector.RemoveBaseline(trace);
        AssertClose(expected[2], trace, 1e-11);
        Assert.True(DriamsVector.TryNormalise(spectrum.Mz.Span, trace));
        AssertClose(expected[3], trace, 1e-11);
        AssertClose(expected[4], Array.ConvertAll(DriamsVector.Of(spectrum), value => (double)value), 1e-7);
    }

    [Fact]
    public void Smoothing_keeps_a_cubic_to_its_ends_and_has_the_tabulated_weights()
    {
        double[] cubic = [.. Enumerable.Range(0, 50).Select(i => 7 + i - (0.3 * i * i) + (0.01 * i * i * i))];

        AssertClose(cubic, new SavitzkyGolay(10).Smooth(cubic), 1e-12);
        AssertClose([-3, 12, 17, 12, -3], new SavitzkyGolay(2).Smooth([0, 0, 0, 0, 35, 0, 0, 0, 0])[2..7], 1e-12);
    }

    [Fact]
    public void A_bin_holds_its_upper_edge()
    {
        float[] bins = DriamsVector.Bin([1999, 2000, 2000.1, 2003, 2003.1, 20000, 20000.1], [1, 2, 4, 8, 16, 32, 64]);

        Assert.Equal((6000, 12, 16, 32, 60), (bins.Length, bins[0], bins[1], bins[^1], bins.Sum()));
    }

    [Fact]
    public void Only_a_calibrated_profile_with_signal_has_a_vector()
    {
        Spectrum spectrum = Bacterium();

        Assert.NotNull(DriamsVector.Of(spectrum));
        Assert.Null(DriamsVector.Of(new Spectrum(spectrum.Mz, new double[spectrum.Length])));
        Assert.Null(DriamsVector.Of(new Spectrum(default, spectrum.Intensity, spectrum.TimeAxis)));
        Assert.Null(DriamsVector.Of(new Spectrum(spectrum.Mz[..20], spectrum.Intensity[..20])));
        Assert.Null(DriamsVector.Of(
            new Spectrum(spectrum.Mz, spectrum.Intensity, info: new SpectrumInfo { Representation = Representation.Centroid })));
    }

    /// <summary>It reaches past both ends of the bins, and late peaks stand on zeros, where smoothing undershoots.</summary>
    private static Spectrum Bacterium() =>
        new SimulatedInstrument(new TimeAxis(19_000, 2), 23_000, new FlightLaw(450), 16)
        { Offset = 0, Baseline = 3000, BaselineDecayNs = 4000, Noise = new(1) }
            .Render(Enumerable.Range(0, 60).Select(i => (19_010 + (779.0 * i), 200.0 * (1 + (i % 7)))), new SeededRandom(1));

    private static void AssertClose(double[] expected, double[] actual, double shareOfLargest)
    {
        Assert.Equal(expected.Length, actual.Length);
        Assert.InRange(expected.Zip(actual, (a, b) => Math.Abs(a - b)).Max(), 0, shareOfLargest * expected.Max(Math.Abs));
    }
}
