using System.Globalization;

namespace TofCloud.Tests;

/// <summary>A simulated sample of well separated peaks on a linear instrument, and its replicates.</summary>
internal sealed class FlexSample
{
    public const int Points = 4000, Peaks = 12;

    private const double DelayNs = 19_600, StepNs = 4, Ml1 = 5.4e6, Ml2 = 400;

    private readonly Random random;

    public FlexSample(int seed)
    {
        random = new Random(seed);
        PeakMz = [.. Enumerable.Range(0, Peaks).Select(i => 2300 + (360 * i) + (200 * random.NextDouble()))];
        Heights = [.. PeakMz.Select(_ => 1000 + (6000 * random.NextDouble()))];
    }

    public static double[] Mz { get; } =
        [.. Enumerable.Range(0, Points).Select(i => Math.Pow(DelayNs + (StepNs * i) - Ml2, 2) * Ml1 / 1e12)];

    public double[] PeakMz { get; }

    public double[] Heights { get; }

    public static double FlightNsOf(double mz) => Ml2 + Math.Sqrt(1e12 / Ml1 * mz);

    public static string Acqu(string more = "") => FormattableString.Invariant(
        $"##$BYTORDA= 0\n##$DELAY= {DelayNs}\n##$DW= {StepNs}\n##$ML1= {Ml1}\n##$ML2= {Ml2}\n##$ML3= 0\n{more}##$TD= {Points}\n##END=\n");

    public static byte[] Fid(double[] counts) => [.. counts.SelectMany(count => BitConverter.GetBytes((int)count))];

    public static string Lines(IEnumerable<FormattableString> rows) =>
        string.Concat(rows.Select(row => row.ToString(CultureInfo.InvariantCulture) + "\n"));

    public static string Text(IEnumerable<double> mz, IEnumerable<double> counts) =>
        Lines(mz.Zip(counts, FormattableString (x, y) => $"{x:F4} {y:0.#}"));

    /// <summary>One replicate's counts on <see cref="Mz"/>.</summary>
    public double[] Trace(double baseline = 400, double signal = 1, double shiftDa = 0)
    {
        double SignalAt(double mz) => PeakMz.Zip(
            Heights, (at, height) => height * Math.Exp(-0.5 * Math.Pow((mz - at - shiftDa) * 1200 / at, 2))).Sum();
        double Noise() => 24 * (random.NextDouble() + random.NextDouble() + random.NextDouble() - 1.5);
        return [.. Mz.Select(mz => Math.Round((signal * SignalAt(mz)) + (baseline * (1 + Math.Exp(-mz / 3000))) + Noise()))];
    }
}
