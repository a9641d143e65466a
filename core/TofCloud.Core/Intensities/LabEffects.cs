namespace TofCloud.Core.Intensities;

/// <summary>For each feature, a straight line from one laboratory's logarithm to the corrected one.</summary>
internal sealed record LabAdjustment(double[] Shifts, double[] Slopes);

/// <summary>What <see cref="ComBat"/> fitted. It is published with a run, so that later spectra get the same correction.</summary>
/// <param name="Protected">The sheet columns whose effects are kept.</param>
/// <param name="Effects">For each feature, the effect of each of their terms on its logarithm.</param>
internal sealed record LabEffects(Covariate[] Protected, double[][] Effects, Dictionary<string, LabAdjustment> Labs)
{
    /// <summary>Corrects in place. Zeros stay, and the areas of a laboratory that was not fitted become NaN.</summary>
    /// <param name="terms">Of the protected columns. NaN counts as the mean of the fitted spectra.</param>
    public void Correct(string lab, ReadOnlySpan<double> terms, Span<float> areas)
    {
        if (!Labs.TryGetValue(lab, out LabAdjustment? adjustment))
        {
            areas.Fill(float.NaN);
            return;
        }

        for (int feature = 0; feature < areas.Length; feature++)
        {
            double kept = 0;
            for (int term = 0; term < terms.Length; term++)
            {
                kept += double.IsFinite(terms[term]) ? Effects[feature][term] * terms[term] : 0;
            }

            double rest = Math.Log(areas[feature]) - kept;
            areas[feature] = (float)Math.Exp(kept + adjustment.Shifts[feature] + (adjustment.Slopes[feature] * rest));
        }
    }
}
