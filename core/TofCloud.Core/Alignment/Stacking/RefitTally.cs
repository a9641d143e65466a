using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Alignment.Landmarks;

namespace TofCloud.Core.Alignment.Stacking;

/// <summary>
/// Learns, for each landmark, the mix of first fit and refits that is steadiest across a group's spectra: stacking, with
/// weights that are not negative (Breiman, Machine Learning 24 (1996) 49).
/// </summary>
internal sealed class RefitTally(LandmarkGroup group)
{
    private readonly LandmarkSightings?[] landmarks = new LandmarkSightings?[group.Flights.Length];

    /// <summary>Adds the spectrum that was fitted last, by its first fits.</summary>
    public void Add(FlightPeaks peaks, SpectrumFitter fitter)
    {
        RobustFit fit = fitter.Fit;
        double scale = fitter.Correction.ScaleAt(fitter.Matches.Centre);
        foreach (ref readonly LandmarkMatch match in fitter.Matches.Items)
        {
            double width = group.Widths[match.Landmark];
            if (peaks.RefitsOf(match.Peak, width / scale) is { } refits)
            {
                // The correction follows part of the first fit's error, which would make that fit look steadier than it is.
                double heldOut = fit.HeldOutResidual(match);
                (landmarks[match.Landmark] ??= new LandmarkSightings()).Add(peaks.Fold, (float)(-heldOut / width), refits);
            }
        }
    }

    /// <summary>The value of <see cref="LandmarkGroup.RefitMixes"/>: null unless spectra that did not teach a mix gain by it.</summary>
    public float[]? ToMixes()
    {
        var counts = new int[Folds.Count];
        double[]?[] scatters = Array.ConvertAll(landmarks, landmark => landmark?.ScatterOutsideFolds(counts));
        double[] prior = Pool(scatters, counts);
        var mixes = new RefitMix[landmarks.Length * Folds.Count];
        double gain = 0;
        for (int j = 0; j < landmarks.Length; j++)
        {
            if (landmarks[j] is { } landmark && scatters[j] is { } scatter)
            {
                TensorPrimitives.Add(scatter, prior, scatter);
                Span<RefitMix> own = mixes.AsSpan(j * Folds.Count, Folds.Count);
                for (int fold = 0; fold < own.Length; fold++)
                {
                    Vector4 weights = PlaceScatter.Steadiest(scatter.AsSpan(fold * PlaceScatter.Cells, PlaceScatter.Cells));
                    own[fold] = landmark.MixOf(weights);
                }

                gain += landmark.GainOf(own);
            }
        }

        return gain > SpectrumFitter.ConvincingGain ? MemoryMarshal.Cast<RefitMix, float>(mixes).ToArray() : null;
    }

    // What holds for the whole group steadies the mix of a landmark that was seen in few spectra.
    private static double[] Pool(double[]?[] scatters, int[] counts)
    {
        var prior = new double[Folds.Count * PlaceScatter.Cells];
        foreach (double[] scatter in scatters.OfType<double[]>())
        {
            TensorPrimitives.Add(prior, scatter, prior);
        }

        for (int cell = 0; cell < prior.Length; cell++)
        {
            prior[cell] *= LandmarkTally.PriorSightings / Math.Max(1, counts[cell / PlaceScatter.Cells]);
        }

        return prior;
    }
}
