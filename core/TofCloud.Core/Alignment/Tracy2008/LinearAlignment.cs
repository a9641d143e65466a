using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Alignment.Landmarks;
using TofCloud.Core.Alignment.Recognising;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Alignment.Tracy2008;

/// <summary>Step 4 of Tracy et al. (2008), section 2.2, for one spectrum: a constant shift, and then a robust line.</summary>
internal static class LinearAlignment
{
    /// <summary>The window of the master lists that spectra are fitted to.</summary>
    public const double WindowInWidths = 3;
    private const int Rounds = 12;

    /// <summary>Adds the shift that minimises the mean absolute distance to the master list.</summary>
    public static Correction Shifted(FlightPeaks peaks, LandmarkGroup master, Correction start)
    {
        var matches = new LandmarkMatches();
        matches.Find(peaks, master, start, Rebinning.HistogramBinWidths / 2);
        double DistanceOf(LandmarkMatch match) => master.Flights[match.Landmark] - start.Apply(peaks.Flights[match.Peak]);
        double[] distances = Array.ConvertAll(matches.Items.ToArray(), DistanceOf);
        return distances.Length == 0
            ? start
            : start with { Shift = start.Shift with { C0 = start.Shift.C0 + Robust.Median(distances) } };
    }

    /// <summary>
    /// Null unless the line brings half of the master list, and more peaks than it has parameters, within a bin of step 5.
    /// </summary>
    public static (LandmarkMatches Matches, RobustFit Fit)? Fitted(FlightPeaks peaks, LandmarkGroup master, Correction start)
    {
        // The paper weights no peak by its uncertainty.
        var matches = new LandmarkMatches();
        matches.Find(peaks with { Sigmas = new double[peaks.Count] }, master, start, WindowInWidths / 2);
        if (matches.Count < Signature.MinSize || !(matches.HalfSpan > 0))
        {
            return null;
        }

        RobustFit fit = RobustFit.Start(matches, start).Improve(matches.Items, degree: 1, Rounds);
        int close = matches.Items.ToArray().Count(match => Math.Abs(fit.Residual(match)) < master.Widths[match.Landmark] / 2);
        bool rises = matches.HalfSpan + fit.Shift.C1 > 0;
        return rises && close >= Math.Max(Signature.MinSize, master.Flights.Length / 2.0) ? (matches, fit) : null;
    }
}
