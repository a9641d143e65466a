using TofCloud.Core.Peaks;
using TofCloud.Core.Peaks.Filters;
using TofCloud.Core.Peaks.Noise;
using TofCloud.Core.Peaks.Settings;
using TofCloud.Core.Simulation;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Tests.Peaks.Support;

/// <summary>A simulated instrument that samples once a nanosecond, and the means to score what is found in its spectra.</summary>
internal static class Trial
{
    public const double FirstNs = 20_000;
    public const double NoiseSigma = 10;

    public static FlightLaw Law { get; } = new(450);

    /// <summary>It has a falling baseline.</summary>
    public static SimulatedInstrument Instrument(double width = 12, int points = 20_000, NoiseColour colour = NoiseColour.White) =>
        new(new TimeAxis(FirstNs, 1), points, Law, width)
        { Baseline = 2000, BaselineDecayNs = points / 5.0, Noise = new(NoiseSigma, colour) };

    /// <summary>Isolated peaks at uneven places over the whole record.</summary>
    public static (double TimeNs, double Height)[] Spread(SimulatedInstrument instrument,
        int count, Func<double> height, SeededRandom random) =>
        [.. Enumerable.Range(0, count)
            .Select(i => (FirstNs + ((i + random.Uniform(0.8, 1.2)) * instrument.Points / (count + 1)), height()))];

    public static ProcessedSpectrum Process(this Spectrum spectrum, SignalSettings settings = null) =>
        SpectrumProcessor.Process(spectrum, settings ?? new SignalSettings());

    public static Spectrum WithIntensity(this Spectrum spectrum, Func<double, int, double> change) =>
        new(spectrum.Mz, spectrum.Intensity.ToArray().Select(change).ToArray(), spectrum.TimeAxis, spectrum.Info);

    public static Peak? Near(this ProcessedSpectrum result, double timeNs, double toleranceNs) =>
        result.Peaks.Where(peak => Math.Abs(peak.TimeNs - timeNs) <= toleranceNs).OrderBy(peak => Math.Abs(peak.TimeNs - timeNs))
            .Cast<Peak?>().FirstOrDefault();

    public static double SigmaNs(this Peak peak) => peak.Sigma * peak.TimeNs / (2 * peak.Mz);

    public static double FwhmNs(this Peak peak) => peak.Fwhm * peak.TimeNs / (2 * peak.Mz);

    /// <summary>
    /// The height of a peak with this S/N: over the noise of one sample, or after the filter if that is the harder to reach.
    /// </summary>
    public static double HeightFor(double snr, double width, NoiseColour colour)
    {
        var filter = PeakFilter.Sensitive;
        double correlation = colour switch { NoiseColour.Correlated => 0.7, NoiseColour.Differenced => -0.5, _ => 0 };
        return snr * NoiseSigma * Math.Max(1, ColouredNoise.After(filter.Kernel, correlation, width / 4) / filter.Gain(4));
    }

    /// <summary>
    /// The shares found and false, for peaks whose S/N is spread evenly in its logarithm from 6 to <paramref name="highestSnr"/>.
    /// </summary>
    public static (double Found, double False) Detection(
        double width, NoiseColour colour, SimulatedShape shape, double highestSnr, int spectra)
    {
        SimulatedInstrument instrument = Instrument(width, (int)Math.Max(8000, 1000 * width), colour) with { Shape = shape };
        int truths = 0, found = 0, reported = 0;
        for (int seed = 0; seed < spectra; seed++)
        {
            var random = new SeededRandom(seed + 100);
            var peaks = Spread(instrument, 60, () => HeightFor(6 * Math.Pow(highestSnr / 6, random.Uniform(0, 1)), width, colour), random);
            ProcessedSpectrum result = instrument.Render(peaks, random).Process();
            truths += peaks.Length;
            found += peaks.Count(peak => result.Near(peak.TimeNs, width / 2) is not null);
            reported += result.Peaks.Length;
        }

        return ((double)found / truths, (double)(reported - found) / reported);
    }

    public static double PeaksInBlank(SimulatedInstrument instrument, int spectra) =>
        Enumerable.Range(0, spectra).Average(seed => instrument.Render([], new SeededRandom(seed)).Process().Peaks.Length);

    /// <summary>
    /// The root-mean-square error of place over the Cramér-Rao bound, and the share of errors within two reported sigmas.
    /// </summary>
    public static (double OverBound, double Covered) Precision(SimulatedInstrument instrument, double height, int spectra)
    {
        List<(double Error, double Sigma, double Bound)> errors = [];
        for (int seed = 0; seed < spectra; seed++)
        {
            var random = new SeededRandom(seed + 200);
            var peaks = Spread(instrument, 40, () => height, random);
            ProcessedSpectrum result = instrument.Render(peaks, random).Process();
            foreach ((double timeNs, _) in peaks)
            {
                Peak peak = result.Near(timeNs, instrument.FwhmNs) ?? throw new InvalidOperationException($"No peak at {timeNs} ns.");
                errors.Add((peak.TimeNs - timeNs, peak.SigmaNs(), instrument.BoundNs(timeNs, height)));
            }
        }

        return (Math.Sqrt(errors.Average(e => Math.Pow(e.Error / e.Bound, 2))),
            errors.Average(e => Math.Abs(e.Error) <= 2 * e.Sigma ? 1.0 : 0));
    }
}
