using TofCloud.Core.Peaks;
using TofCloud.Core.Simulation;
using TofCloud.Core.Spectra;
using TofCloud.Core.Tests.Peaks.Support;

namespace TofCloud.Core.Tests.Peaks;

/// <summary>Files as other software leaves them.</summary>
public class OddSpectraTests
{
    private static readonly SimulatedInstrument Instrument = Trial.Instrument() with { Baseline = 0, Offset = 0, HasIntegerCounts = false };
    private static readonly (double TimeNs, double Height)[] Truth = Trial.Spread(Instrument, 25, () => 1000, new SeededRandom(1));
    private static readonly Spectrum Plain = Instrument.Render(Truth, new SeededRandom(2));

    private static readonly Dictionary<string, Func<Spectrum>> Variants = new()
    {
        ["no clock"] = () => Keep(_ => true),
        ["rounded m/z"] = () => new Spectrum(Plain.Mz.ToArray().Select(mz => Math.Round(mz, 1)).ToArray(), Plain.Intensity),
        ["even in m/z"] = EvenInMz,
        ["a gap"] = () => Keep(i => Instrument.Clock.NsAt(i) - Truth[10].TimeNs is < 100 or > 300),
        ["zeros dropped"] = () => Keep(i => Plain.Intensity.Span[i] > 40),
        ["thresholded"] = () => Plain.WithIntensity((value, _) => value > 40 ? value : 0),
        ["clipped at zero"] = () => Plain.WithIntensity((value, _) => Math.Max(value, 0)),
        ["smoothed"] = () => Plain.WithIntensity((_, i) => Smoothed(i, 2)),
        ["smoothed more with mass"] = () => Plain.WithIntensity((_, i) => Smoothed(i, 0.3 + (3.0 * i / Plain.Length))),
        ["tiny"] = () => Plain.WithIntensity((value, _) => value * 1e-20),
        ["negative"] = () => Plain.WithIntensity((value, _) => value - 1e9),
        ["noise-free"] = () => (Instrument with { Noise = new(0) }).Render(Truth, new SeededRandom(2)),
        ["noise-free tails"] = () => (Instrument with { Noise = new(0), Baseline = 2000, Shape = SimulatedShape.HalfLorentzian })
            .Render(Truth, new SeededRandom(2)),
        ["lone ions"] = () => (Instrument with { Noise = new(0), HasIntegerCounts = true }).Render(Truth, new SeededRandom(2))
            .WithIntensity((value, i) => value + (i % 47 == 1 ? 5 + (i % 30) : 0)),
    };

    public static TheoryData<string> Names => [.. Variants.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_same_peaks_are_found(string variant)
    {
        ProcessedSpectrum result = Variants[variant]().Process();

        Assert.Equal(SpectrumFaults.None, result.Faults);
        Assert.All(Truth, peak => Assert.Contains(result.Peaks, found => Math.Abs(Trial.Law.NsAt(found.Mz) - peak.TimeNs) < 0.4));
        Assert.InRange(result.Peaks.Length, 25, 28);
    }

    [Fact]
    public void Without_a_calibration_places_are_flight_times()
    {
        ProcessedSpectrum result = new Spectrum(default, Plain.Intensity, Plain.TimeAxis).Process();

        Assert.All(Truth, peak => Assert.Equal(12, result.Near(peak.TimeNs, 0.4)?.Fwhm ?? 0, 0.6));
        Assert.All(result.Peaks, peak => Assert.True(double.IsNaN(peak.Mz)));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(5)]
    [InlineData(1000)]
    public void Short_and_flat_spectra_are_empty(int points)
    {
        ProcessedSpectrum result =
            new Spectrum(Plain.Mz[..points], Enumerable.Range(0, points).Select(i => points > 5 ? 7.0 : i).ToArray()).Process();

        Assert.Equal(SpectrumFaults.Empty, result.Faults);
        Assert.Empty(result.Peaks);
        Assert.Single(result.Notes);
    }

    [Fact]
    public void A_centroided_list_is_taken_as_given()
    {
        var list = new Spectrum(
            new[] { 1000, 2000, 3000.5 }, new double[] { 5, 0, 7 }, info: new SpectrumInfo { Representation = Representation.Centroid });

        ProcessedSpectrum result = list.Process();

        Assert.Equal([(1000, 5), (3000.5, 7)], result.Peaks.Select(peak => (peak.Mz, peak.Height)));
        Assert.All(result.Peaks, peak => Assert.True(peak.Sigma > 0 && peak.Fwhm > peak.Sigma && float.IsNaN(peak.Snr)));
        Assert.Null(result.Trace);
    }

    [Fact]
    public void The_result_does_not_depend_on_what_was_processed_before()
    {
        Spectrum[] spectra = [.. Variants.Values.Select(make => make()), .. Enumerable.Range(0, 100).Select(Monsters.Make)];
        static object[] Numbers(ProcessedSpectrum result) => [.. result.Peaks, .. result.Trace?.Intensity ?? [], result.TotalIntensity];

        object[][] forwards = [.. spectra.Select(spectrum => Numbers(spectrum.Process()))];
        object[][] backwards = [.. spectra.Reverse().Select(spectrum => Numbers(spectrum.Process())).Reverse()];

        Assert.All(forwards.Zip(backwards), pair => Assert.True(pair.First.SequenceEqual(pair.Second)));
    }

    [Fact]
    public void Any_valid_spectrum_gives_finite_rising_peaks() =>
        Assert.All(Enumerable.Range(0, 400), seed => Assert.Null(Monsters.Complaint(seed)));

    private static double Smoothed(int sample, double sigma) =>
        Enumerable.Range(-10, 21).Sum(
            k => Math.Exp(-0.5 * k * k / (sigma * sigma)) / sigma * Plain.Intensity.Span[Math.Clamp(sample + k, 0, Plain.Length - 1)]);

    private static Spectrum Keep(Func<int, bool> isKept)
    {
        int[] kept = [.. Enumerable.Range(0, Plain.Length).Where(isKept)];
        return new Spectrum(Array.ConvertAll(kept, i => Plain.Mz.Span[i]), Array.ConvertAll(kept, i => Plain.Intensity.Span[i]));
    }

    private static Spectrum EvenInMz()
    {
        double[] mz = [.. Enumerable.Range(0, 29_000).Select(i => 2000 + (0.2 * i))];
        return new Spectrum(mz, Array.ConvertAll(mz, at => Trial.Law.NsAt(at) - Trial.FirstNs is var sample
            ? double.Lerp(Plain.Intensity.Span[(int)sample], Plain.Intensity.Span[(int)sample + 1], sample % 1) : 0));
    }
}
