using TofCloud.Core.Peaks;
using TofCloud.Core.Peaks.Settings;
using TofCloud.Core.Simulation;
using TofCloud.Core.Spectra;
using TofCloud.Core.Tests.Peaks.Support;

namespace TofCloud.Core.Tests.Peaks;

public class BlankTests
{
    private const int Samples = 30_000;
    private const double FirstNs = 14_000;

    private static readonly Dictionary<string, double[]> Kernels = new()
    {
        ["white"] = [1],
        ["differenced"] = [1, -1],
        ["mean of four"] = [1, 1, 1, 1],
        ["bell four wide"] = [.. Enumerable.Range(-6, 13).Select(i => Math.Pow(0.5, i * i / 4.0))],
    };

    public static TheoryData<string> Noises => [.. Kernels.Keys];

    [Theory]
    [MemberData(nameof(Noises))]
    public void A_blank_is_empty_at_any_sampling_rate(string noise)
    {
        ProcessedSpectrum[] blanks =
        [
            .. from stepNs in new[] { 0.5, 1, 2, 4 }
               from seed in Enumerable.Range(0, 8)
               select Render(Kernels[noise], stepNs, isGrowing: seed % 2 == 0, seed, []).Process(),
        ];

        Assert.All(blanks, blank => Assert.InRange(blank.Peaks.Length, 0, 1));
        Assert.InRange(blanks.Count(blank => blank.Faults != SpectrumFaults.Empty), 0, 1);
    }

    [Theory]
    [MemberData(nameof(Noises))]
    public void A_few_peaks_in_a_blank_are_found_with_few_others(string noise)
    {
        double[] timesNs = [25_000, 40_000, 60_000];

        ProcessedSpectrum result = Render(Kernels[noise], stepNs: 2, isGrowing: true, seed: 1, timesNs).Process();

        Assert.All(timesNs, timeNs => Assert.NotNull(result.Near(timeNs, 5)));
        Assert.InRange(result.Peaks.Length, 3, 6);
    }

    [Fact]
    public void Many_weak_peaks_are_not_a_blank()
    {
        var random = new SeededRandom(2);
        var weak = Trial.Spread(Trial.Instrument(), 60, () => 22, random);

        ProcessedSpectrum result = Trial.Instrument().Render(weak, random).Process(new SignalSettings { FwhmNs = 12 });

        Assert.InRange(weak.Count(peak => result.Near(peak.TimeNs, 6) is not null), 20, 60);
    }

    [Fact]
    public void A_threshold_that_was_set_is_taken_at_its_word() =>
        Assert.NotEmpty(Render([1], 2, isGrowing: false, seed: 3, []).Process(new SignalSettings { MinimumSnr = 3.3 }).Peaks);

    // From m/z 1,000, on a baseline that falls from 2,700 to 200 counts.
    private static Spectrum Render(double[] kernel, double stepNs, bool isGrowing, int seed, double[] timesNs)
    {
        var law = new FlightLaw(FirstNs / Math.Sqrt(1000));
        var instrument = new SimulatedInstrument(new TimeAxis(FirstNs, stepNs), Samples, law, FwhmNs: 16)
        {
            Baseline = 2500,
            BaselineDecayNs = (1500 + (1000 * seed)) * stepNs,
            Noise = new(0),
        };
        var random = new SeededRandom(seed, (int)(10 * stepNs));
        double[] white = [.. Enumerable.Range(0, Samples + kernel.Length).Select(_ => random.Normal())];
        double scale = 0.8 / Math.Sqrt(kernel.Sum(weight => weight * weight));
        double Deviate(int sample) => scale * System.Numerics.Tensors.TensorPrimitives.Dot(kernel, white.AsSpan(sample, kernel.Length));
        return instrument.Render(timesNs.Select(timeNs => (timeNs, 600.0)), random)
            .WithIntensity((level, sample) => Math.Round(level + (Deviate(sample) * Math.Sqrt(isGrowing ? level : 400))));
    }
}
