using TofCloud.Core.Numerics;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Intensities;

/// <summary>
/// Removes each laboratory's shift and spread from log intensities, with parametric empirical Bayes estimates
/// (Johnson, Li and Rabinovic, Biostatistics 8, 118, 2007). It needs only each feature's moments per laboratory,
/// so the matrix is streamed twice and never held.
/// </summary>
internal sealed class ComBat : IStorable<ComBat>
{
    private const int MostIterations = 200;
    private const double Convergence = 1e-6;

    private readonly Dictionary<string, Adjustment[]> byLab;

    private ComBat(Dictionary<string, Adjustment[]> byLab) => this.byLab = byLab;

    /// <summary>Adds a spectrum to its laboratory's moments. A zero has no logarithm: it is left out, and stays zero.</summary>
    public static void Observe(Span<Moments> lab, ReadOnlySpan<float> values)
    {
        for (int feature = 0; feature < values.Length; feature++)
        {
            lab[feature].Add(Math.Log(values[feature]));
        }
    }

    public static ComBat Fit(IReadOnlyDictionary<string, Moments[]> logsByLab, int features)
    {
        var pooled = new Pooled[features];
        for (int feature = 0; feature < features; feature++)
        {
            pooled[feature] = Pool([.. logsByLab.Values.Select(lab => lab[feature]).Where(IsUsable)]);
        }

        return new ComBat(logsByLab.ToDictionary(lab => lab.Key, lab => FitLab(lab.Value, pooled), StringComparer.Ordinal));
    }

    public static ComBat ReadFrom(BinaryReader reader) =>
        new(reader.ReadList(from => (from.ReadString(), from.ReadArray<Adjustment>())).ToDictionary(StringComparer.Ordinal));

    public void WriteTo(BinaryWriter writer) => writer.WriteList(byLab, (lab, to) =>
    {
        to.Write(lab.Key);
        to.WriteArray<Adjustment>(lab.Value);
    });

    public void Correct(string lab, Span<float> values)
    {
        Adjustment[] adjustments = byLab[lab];
        for (int feature = 0; feature < values.Length; feature++)
        {
            values[feature] = (float)Math.Exp(adjustments[feature].Shift + (adjustments[feature].Slope * Math.Log(values[feature])));
        }
    }

    private static bool IsUsable(Moments logs) => logs.Variance > 0;

    // A feature that fewer than two laboratories measured has no laboratory effect to estimate.
    private static Pooled Pool(Moments[] labs)
    {
        double count = labs.Sum(lab => lab.Count);
        return labs.Length < 2
            ? new Pooled(double.NaN, double.NaN)
            : new Pooled(labs.Sum(lab => lab.Count * lab.Mean) / count, Math.Sqrt(labs.Sum(lab => lab.SumOfSquares) / count));
    }

    private static Adjustment[] FitLab(Moments[] logs, Pooled[] pooled)
    {
        int[] usable = [.. Enumerable.Range(0, logs.Length).Where(feature => IsUsable(logs[feature]) && pooled[feature].Deviation > 0)];
        double ShiftOf(int feature) => (logs[feature].Mean - pooled[feature].Mean) / pooled[feature].Deviation;
        double SpreadOf(int feature) => logs[feature].Variance / (pooled[feature].Deviation * pooled[feature].Deviation);

        Moments shifts = default, spreads = default;
        foreach (int feature in usable)
        {
            shifts.Add(ShiftOf(feature));
            spreads.Add(SpreadOf(feature));
        }

        Adjustment[] adjustments = [.. logs.Select(_ => new Adjustment(0, 1))];
        foreach (int feature in usable)
        {
            (double shift, double spread) = Shrink(logs[feature].Count, ShiftOf(feature), SpreadOf(feature), shifts, spreads);
            double slope = 1 / Math.Sqrt(spread);
            (double mean, double deviation) = pooled[feature];
            adjustments[feature] = new Adjustment(mean - (slope * (mean + (shift * deviation))), slope);
        }

        return adjustments;
    }

    /// <summary>The paper's equation 3.1, with a normal prior for the shift and an inverse gamma prior for the spread.</summary>
    private static (double Shift, double Spread) Shrink(
        int count, double observedShift, double observedSpread, Moments shifts, Moments spreads)
    {
        if (!(shifts.Variance > 0 && spreads.Variance > 0))
        {
            return (observedShift, observedSpread);
        }

        double shape = 2 + (spreads.Mean * spreads.Mean / spreads.Variance);
        double scale = spreads.Mean * (shape - 1);
        double weight = count * shifts.Variance;
        double shift = observedShift, spread = observedSpread;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            shift = ((weight * observedShift) + (spread * shifts.Mean)) / (weight + spread);
            double squares = ((count - 1) * observedSpread) + (count * Math.Pow(observedShift - shift, 2));
            double previous = spread;
            spread = (scale + (squares / 2)) / ((count / 2.0) + shape - 1);
            if (Math.Abs(spread - previous) < Convergence * previous)
            {
                break;
            }
        }

        return (shift, spread);
    }

    private readonly record struct Pooled(double Mean, double Deviation);

    /// <summary>A straight line from the measured logarithm to the corrected one.</summary>
    private readonly record struct Adjustment(double Shift, double Slope);
}
