using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Alignment.Recognising;

namespace TofCloud.Core.Alignment.Landmarks;

/// <summary>Takes a spectrum from a rough correction to its best one on a group's landmarks. One instance serves one thread.</summary>
internal sealed class SpectrumFitter(int maxDegree)
{
    /// <summary>
    /// The held-out log likelihood that a richer model must gain, such as more curvature than the group's: odds of 20 to 1.
    /// </summary>
    public const double ConvincingGain = 3;

    private const double WindowInWidths = 0.5;
    private const int MaxPasses = 8;

    /// <summary>Curvature is tried only with this many landmarks for each parameter.</summary>
    private const int LandmarksPerParameter = 3;

    public LandmarkMatches Matches { get; } = new();

    public RobustFit Fit { get; private set; }

    public Correction Correction => new(Matches.Centre, Matches.HalfSpan, Fit.Shift);

    /// <summary>The held-out loss of the last spectrum at each degree from 1.</summary>
    public double[] Losses { get; } = new double[Polynomial.MaxDegree];

    /// <summary>Returns false when the spectrum has too few of the landmarks.</summary>
    public bool TryFit(FlightPeaks peaks, LandmarkGroup group, Correction start)
    {
        Matches.Find(peaks, group, start, WindowInWidths);
        for (int pass = 1; ; pass++)
        {
            if (Matches.Count < Signature.MinSize || !(Matches.HalfSpan > 0))
            {
                return false;
            }

            Fit = ChooseDegree(RobustFit.Start(Matches, start), group.Degree);

            // A fit that moved little would match the same peaks again.
            if (pass == MaxPasses || LargestMoveInWidths(peaks, group, start) < WindowInWidths / 3)
            {
                return Correction.IsGentle;
            }

            start = Correction;
            Matches.Find(peaks, group, start, WindowInWidths);
        }
    }

    private RobustFit ChooseDegree(RobustFit start, int groupDegree)
    {
        ReadOnlySpan<LandmarkMatch> matches = Matches.Items;
        RobustFit fit = start.Improve(matches, 1, 4), best = fit;
        double bestLoss = Losses[0] = fit.HeldOutLoss(matches);
        for (int degree = 2; degree <= Polynomial.MaxDegree; degree++)
        {
            if (degree > maxDegree || matches.Length < LandmarksPerParameter * (degree + 1))
            {
                Losses[degree - 1] = Losses[degree - 2];
                continue;
            }

            fit = fit.Improve(matches, degree, 3);
            double loss = Losses[degree - 1] = fit.HeldOutLoss(matches);
            if (loss < bestLoss + (degree <= groupDegree ? ConvincingGain : -ConvincingGain))
            {
                (best, bestLoss) = (fit, loss);
            }
        }

        return best;
    }

    private double LargestMoveInWidths(FlightPeaks peaks, LandmarkGroup group, in Correction start)
    {
        // The probes span all landmarks, not only the matched ones: a bent spectrum is won from the middle outwards.
        const int Probes = 4;
        Correction fitted = Correction;
        double largest = 0;
        for (int k = 0; k <= Probes; k++)
        {
            int landmark = k * (group.Flights.Length - 1) / Probes;
            double place = Math.Clamp(start.Invert(group.Flights[landmark]), peaks.Flights[0], peaks.Flights[^1]);
            largest = Math.Max(largest, Math.Abs(fitted.Apply(place) - start.Apply(place)) / group.Widths[landmark]);
        }

        return largest;
    }
}
