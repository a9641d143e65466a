using TofCloud.Core.Intensities;
using TofCloud.Core.Peaks;
using TofCloud.Core.Peaks.Settings;
using TofCloud.Core.Simulation;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Tests.Peaks.Support;

/// <summary>Valid spectra and settings that no instrument or user would make.</summary>
internal static class Monsters
{
    public static Spectrum Make(int seed)
    {
        var random = new SeededRandom(seed);
        int Pick(int count) => (int)random.Uniform(0, count);
        double Span(double low, double high) => low * Math.Pow(high / low, random.Uniform());
        int length = (int)Span(2, 6000), axis = Pick(6);
        double[] mz = new double[length], intensity = new double[length];
        double place = Span(1e-3, 1e5), step = place * Span(1e-6, 1e-1);
        for (int i = 0; i < length; i++)
        {
            mz[i] = place += step * (axis == 1 ? Span(0.01, 100) : axis == 2 && Pick(100) == 0 ? 500 : 1);
        }

        for (int layer = Pick(4); layer >= 0; layer--)
        {
            int kind = Pick(8);
            double size = Span(1e-3, 1e5), width = Span(0.5, length), centre = random.Uniform(0, length), period = Span(2, 300);
            for (int i = 0; i < length; i++)
            {
                double x = (i - centre) / width;
                intensity[i] += size * kind switch
                {
                    0 => random.Normal(),
                    1 => Pick((int)period) == 0 ? 1 : 0,
                    2 => Math.Exp(-x * x),
                    3 => x > 0 ? 1 : 0,
                    4 => x > 0 ? Math.Exp(-x) * Math.Cos(Math.Tau * (i - centre) / period) : 0,
                    5 => Math.Pow(Math.Sin(Math.PI * i / period), 40),
                    6 => -1 / (1 + (x * x)),
                    _ => Math.Exp(-i / width),
                };
            }
        }

        double limit = Pick(3) == 0 ? random.Uniform() * intensity.Max() : double.MaxValue;
        double scale = Pick(6) == 0 ? Math.Pow(10, random.Uniform(-20, 20)) : 1;
        bool isRounded = Pick(3) == 0;
        return new Spectrum(
            axis == 3 ? [] : mz,
            Array.ConvertAll(intensity, value => scale * Math.Min(isRounded ? Math.Round(value) : value, limit)),
            axis >= 3 && axis < 5 ? new TimeAxis(random.Uniform(-1000, 30_000), Span(0.1, 10)) : null,
            new SpectrumInfo { FullScale = Pick(2) == 0 ? limit : null });
    }

    /// <summary>What is wrong with the result for one monster, or null.</summary>
    public static string Complaint(int seed)
    {
        var random = new SeededRandom(seed, 1);
        int Pick(int count) => (int)random.Uniform(0, count);
        double? Maybe(double low, double high) => Pick(4) == 0 ? low * Math.Pow(high / low, random.Uniform()) : null;
        SignalSettings settings = seed % 2 == 0 ? new() : new()
        {
            Filter = Pick(8) == 0 ? (DetectionFilter)Pick(5) : default,
            Fit = (FitMethod)Pick(2),
            MinimumSnr = Maybe(1, 1e6),
            ResolvingPower = Maybe(10, 1e7),
            FwhmNs = Maybe(0.01, 1e6),
            LineShape = Pick(3) == 0 ? (LineShapeName)Pick(4) : null,
            Baseline = new() { Method = (BaselineMethod)Pick(7), ChargeShare = Maybe(1e-9, 0.1), ChargeDecay = Maybe(0.9, 0.9999999) },
            Noise = new()
            {
                Level = Maybe(1e-10, 1e10),
                Correlation = Maybe(0.01, 1.49) - 0.5,
                Statistics = Pick(3) == 0 ? (NoiseStatistics)Pick(2) : null
            },
        };

        (ProcessedSpectrum result, float[] baseline) = SpectrumProcessor.Explain(Make(seed), settings);
        double[] places = [.. result.Peaks.Select(peak => peak.MzOrNs)];
        float[] areas = new float[2 * places.Length];
        if (result.Trace is { } trace)
        {
            ResidualAreas.Measure(trace, result.Peaks, places, areas.AsSpan(0, places.Length));
            JointAreas.Measure(trace, places, broadening: 1 + (seed % 9), areas.AsSpan(places.Length));
        }

        return result.Peaks.Where(peak => !(double.IsFinite(peak.MzOrNs + peak.Sigma + peak.Fwhm + peak.Height + peak.Area + peak.Snr)
            && peak is { Sigma: > 0, Fwhm: > 0, Height: > 0 }))
                .Select(peak => peak.ToString()).FirstOrDefault()
            ?? (result.Peaks.Zip(result.Peaks.Skip(1)).Any(pair => pair.First.MzOrNs >= pair.Second.MzOrNs) ? "The peaks do not rise."
            : !double.IsFinite(result.TotalIntensity) || result.Trace?.Intensity.All(float.IsFinite) == false ? "The trace is not finite."
            : baseline.Any(float.IsNaN) ? "The baseline is not a number."
            : null);
    }
}
