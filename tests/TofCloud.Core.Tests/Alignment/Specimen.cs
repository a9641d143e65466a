using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Tests.Alignment;

/// <summary>
/// A kind of sample, measured as peak lists with known errors. A peak's area holds the index of its ion, or -1 for noise.
/// </summary>
internal sealed record Specimen(double[] Masses, double[] Heights)
{
    public const double NsPerRootMz = 435;

    public Func<double, double> FwhmAt { get; init; } = mz => mz / 700;

    public static Specimen Random(int seed, int ions = 60, double low = 2000, double high = 14000)
    {
        var random = new Random(seed);
        double step = Math.Log(high / low) / ions;
        return new Specimen(
            [.. Enumerable.Range(0, ions).Select(i => low * Math.Exp(step * (i + (0.8 * random.NextDouble()))))],
            [.. Enumerable.Range(0, ions).Select(_ => 12 * Math.Exp(3 * random.NextDouble()))]);
    }

    public static double Normal(Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    public List<PeakList> Measure(int count, int seed, Instrument instrument = null)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ => Measure(random, instrument ?? new Instrument()))];
    }

    private PeakList Measure(Random random, Instrument instrument)
    {
        double offsetNs = instrument.OffsetNs + (instrument.JitterNs * Normal(random));
        double scale = instrument.Scale * (1 + (instrument.JitterNs * 2e-5 * Normal(random)));
        var peaks = new List<Peak>();
        for (int i = -instrument.NoisePeaks; i < Masses.Length; i++)
        {
            double mz = i < 0 ? Masses[0] * Math.Pow(Masses[^1] / Masses[0], random.NextDouble()) : Masses[i];
            double snr = i < 0 ? 3 + random.NextDouble() : Heights[i] * Math.Exp(0.3 * Normal(random));
            double sigma = 0.6 * FwhmAt(mz) / snr, root = Math.Sqrt(mz + (sigma * instrument.Understatement * Normal(random)));
            double timeNs = offsetNs + (scale * NsPerRootMz * root) + (instrument.BendNs * Math.Pow((root - 80) / 35, 2));
            double unit = instrument.IsCalibrated ? scale * scale : scale * NsPerRootMz / (2 * root);
            if (random.NextDouble() >= instrument.Dropout)
            {
                peaks.Add(new Peak
                {
                    Mz = instrument.IsCalibrated ? Math.Pow(timeNs / NsPerRootMz, 2) : double.NaN,
                    TimeNs = instrument.HasClock ? timeNs : double.NaN,
                    Sigma = instrument.IsCentroided ? float.NaN : (float)(sigma * unit),
                    Fwhm = instrument.IsCentroided ? float.NaN : (float)(FwhmAt(mz) * unit),
                    Snr = instrument.IsCentroided ? float.NaN : (float)snr,
                    Height = (float)snr,
                    Area = Math.Max(i, -1),
                });
            }
        }

        return new PeakList(instrument.Lab, [.. peaks.OrderBy(peak => peak.MzOrNs)]);
    }
}

/// <summary>How an instrument differs from the calibration that its files carry.</summary>
internal sealed record Instrument(string Lab = "lab", double OffsetNs = 0, double Scale = 1)
{
    public double JitterNs { get; init; } = 8;

    public double BendNs { get; init; }

    public double Dropout { get; init; } = 0.1;

    public int NoisePeaks { get; init; } = 5;

    /// <summary>The real error of a peak over its stated sigma.</summary>
    public double Understatement { get; init; } = 1;

    public bool IsCalibrated { get; init; } = true;

    public bool HasClock { get; init; } = true;

    public bool IsCentroided { get; init; }
}
