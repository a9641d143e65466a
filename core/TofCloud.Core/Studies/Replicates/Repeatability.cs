using TofCloud.Core.Numerics;

namespace TofCloud.Core.Studies.Replicates;

/// <summary>How well one feature's intensity repeats. NaN where there are no replicates, or no second laboratory.</summary>
/// <param name="CvWithin">The coefficient of variation of a sample measured again in the same laboratory.</param>
/// <param name="CvBetween">That of a sample measured again in another laboratory.</param>
/// <param name="IccWithin">The share of the variance within a laboratory that is due to the samples.</param>
/// <param name="IccBetween">The same share of the variance across all laboratories.</param>
internal readonly record struct Repeatability(double CvWithin, double CvBetween, double IccWithin, double IccBetween)
{
    /// <param name="values">One per spectrum.</param>
    public static Repeatability Of(SampleLayout layout, ReadOnlySpan<float> values, ReadOnlySpan<bool> isDetected)
    {
        if (layout.Samples == values.Length)
        {
            return new Repeatability(double.NaN, double.NaN, double.NaN, double.NaN);
        }

        Moments[] sets = VarianceParts.LogsBySet(layout, values);
        var all = VarianceParts.Of(layout, sets);

        // Where a sample lacks the ion, its cells say nothing of how well the ion is measured.
        var showing = new Moments[sets.Length];
        for (int spectrum = 0; spectrum < values.Length; spectrum++)
        {
            if (isDetected[spectrum] && layout.SetOfSpectrum[spectrum] is int set)
            {
                showing[set] = sets[set];
            }
        }

        var present = VarianceParts.Of(layout, showing);

        // With one spectrum of a shared sample in each laboratory, the laboratories' part holds the replicates' too.
        bool isInLabPart = double.IsNaN(present.Replicate) && layout.SharesSamples;
        double between = isInLabPart ? present.Lab : present.Lab + present.Replicate;
        return new Repeatability(
            CvOf(present.Replicate),
            CvOf(between),
            all.Sample / (all.Sample + all.Replicate),
            double.IsNaN(between) ? double.NaN : all.Sample / all.Total);
    }

    private static double CvOf(double logVariance) => Math.Sqrt(Math.Exp(logVariance) - 1);
}
