using TofCloud.Core.Numerics;

namespace TofCloud.Core.Studies.Replicates;

/// <summary>
/// What laboratories, samples and replicates each add to the variance of one feature's natural logarithm, by the method of
/// moments (Searle, Casella and McCulloch, Variance Components, 1992). NaN for a part that the design cannot show.
/// </summary>
/// <param name="Sample">Without replicates, it includes their part.</param>
internal readonly record struct VarianceParts(double Lab, double Sample, double Replicate)
{
    // Cells further below a feature's usual size are noise or zero, and their logarithms would swamp all else.
    private const float FloorShare = 0.05f;

    public double Total => OrZero(Lab) + OrZero(Sample) + OrZero(Replicate);

    /// <summary>The least value that counts: a small share of the mean of the positive ones. NaN when none is.</summary>
    public static float FloorOf(ReadOnlySpan<float> values)
    {
        (double sum, int count) = (0, 0);
        foreach (float value in values)
        {
            (sum, count) = value > 0 ? (sum + value, count + 1) : (sum, count);
        }

        return FloorShare * (float)(sum / count);
    }

    /// <param name="values">One per spectrum.</param>
    /// <returns>One per set.</returns>
    public static Moments[] LogsBySet(SampleLayout layout, ReadOnlySpan<float> values)
    {
        var sets = new Moments[layout.Sets];
        float floor = FloorOf(values);
        for (int spectrum = 0; spectrum < values.Length; spectrum++)
        {
            sets[layout.SetOfSpectrum[spectrum]].Add(Math.Log(Math.Max(values[spectrum], floor)));
        }

        return sets;
    }

    public static VarianceParts Of(SampleLayout layout, Moments[] sets)
    {
        Moments[] labs = new Moments[layout.Labs], samples = new Moments[layout.Samples];
        Moments all = default, inverseSizes = default;
        for (int set = 0; set < sets.Length; set++)
        {
            labs[layout.LabOfSet[set]].Add(sets[set].Mean);
            samples[layout.SampleOfSet[set]].Add(sets[set].Mean);
            all.Add(sets[set].Mean);
            inverseSizes.Add(1.0 / sets[set].Count);
        }

        // A set's mean still carries some of its replicates' variance.
        double replicate = Pooled(sets), carried = OrZero(replicate) * inverseSizes.Mean;
        double withinLab = Pooled(labs), withinSample = Pooled(samples);

        // A sample that several laboratories measured shows their effect directly.
        double lab = double.IsNaN(withinSample) ? BetweenLabs(labs, all, withinLab) : withinSample - carried;
        return new VarianceParts(Math.Max(lab, 0), Math.Max(withinLab - carried, 0), replicate);
    }

    private static double BetweenLabs(Moments[] labs, Moments all, double withinLab)
    {
        int freedom = labs.Count(lab => lab.Count > 0) - 1;
        double squares = all.SumOfSquares - labs.Sum(lab => lab.SumOfSquares);
        double weight = all.Count - (labs.Sum(lab => (double)lab.Count * lab.Count) / all.Count);
        return freedom > 0 ? (squares - (freedom * withinLab)) / weight : double.NaN;
    }

    private static double Pooled(Moments[] groups)
    {
        (double squares, int freedom) = (0, 0);
        foreach (Moments group in groups)
        {
            (squares, freedom) = (squares + group.SumOfSquares, freedom + Math.Max(group.Count - 1, 0));
        }

        return freedom > 0 ? squares / freedom : double.NaN;
    }

    private static double OrZero(double part) => double.IsNaN(part) ? 0 : part;
}
