using System.Globalization;
using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Alignment.Landmarks;
using TofCloud.Core.Alignment.Recognising;
using TofCloud.Core.Numerics;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Alignment;

/// <summary>Turns the outcome of aligning one spectrum into its <see cref="SpectrumAlignment"/>: figures, flags and advice.</summary>
internal readonly struct AlignmentVerdict(PeakList spectrum, FlightPeaks peaks, bool isMassAxis, double listWidthShare)
{
    /// <summary>An outlier scatters this many times as much as the group's median spectrum, and by a visible part of a width.</summary>
    private const double OutlierScatter = 4, OutlierWidths = 0.05;

    /// <summary>An outlier has less than this share of the landmarks that its group's spectra have in its range.</summary>
    private const double OutlierLandmarkShare = 0.25;

    /// <summary>The method of 2008 also pairs peaks with landmarks that are further off than this.</summary>
    private const double SameIonWidths = 0.6;

    private const string LookAtShapes = "Look for distorted or doubled peaks.";

    public SpectrumAlignment NotAttempted() => peaks.IsMass == isMassAxis ? AsItIs() : Unaligned(peaks.Count);

    public SpectrumAlignment Unaligned(int distinctPeaks, bool mayBeMissed = false)
    {
        string cause = distinctPeaks < Signature.MinSize
            ? $"Not aligned: {Signature.MinSize} separate peaks are needed and it has {distinctPeaks}."
            : mayBeMissed ? "Not aligned: it resembles none of the kinds that were learned, and there were too many to search them all."
            : "Not aligned: no other spectrum shares enough of its peaks to rule out chance.";
        string outcome = peaks.IsMass == isMassAxis || peaks.Count == 0
            ? "It keeps its file's own axis."
            : isMassAxis ? "It has no calibration, so its peaks have no m/z."
            : "The dataset has no calibration, so its peaks have no place there.";
        string advice = distinctPeaks < Signature.MinSize ? ""
            : mayBeMissed ? " If it has replicates, run its part of the archive by itself."
            : " Add a replicate, or check that it belongs to this dataset.";
        return AsItIs() with { Faults = SpectrumFaults.Unaligned, Note = $"{cause} {outcome}{advice}" };
    }

    public SpectrumAlignment WithoutIsolatedPeaks() => Unaligned(0) with
    {
        Note = $"Not aligned: the method of 2008 needs {Signature.MinSize} isolated peaks that 80 % of spectra share. "
            + "Use the default method.",
    };

    public SpectrumAlignment Aligned(LandmarkGroup group, LandmarkMatches matches, in RobustFit fit)
    {
        var correction = new Correction(matches.Centre, matches.HalfSpan, fit.Shift);
        int count = matches.Count;
        double inflation = RobustFit.VariancePerDispersion * fit.Dispersion;
        var (residuals, heldOut, matched) = (new double[count], new double[count], new MatchedLandmark[count]);
        float[]? moves = group.RefitMixes is null ? null : new float[peaks.Count];
        var line = default(CubicEquations);
        for (int k = 0; k < count; k++)
        {
            ref readonly LandmarkMatch match = ref matches.Items[k];
            double residual = fit.Residual(match);

            // Mass goes with the square of flight time, so its relative error is twice as large.
            residuals[k] = 2e6 * Math.Abs(residual / group.Flights[match.Landmark]);
            heldOut[k] = residuals[k] / (1 - fit.Leverage(match, residual));
            float toLandmark = Math.Abs(residual) < SameIonWidths * group.Widths[match.Landmark] ? (float)residual : float.NaN;
            matched[k] = new MatchedLandmark((float)peaks.Flights[match.Peak], (float)(inflation / match.Precision), toLandmark);
            moves?[match.Peak] = match.Move == 0 ? 0 : (float)(match.Move / peaks.Widths[match.Peak]);
            line.Add(match.X, fit.Shift.Inside(match.X), match.Precision);
        }

        (double offsetNs, double scale) = InTime(correction with { Shift = line.Solve(1).Fit });
        double heldOutPpm = Robust.SigmaPerMad * Robust.Median(heldOut);
        string? doubt = Doubt(group, matches, correction, fit.Dispersion, heldOutPpm);
        return AsItIs() with
        {
            Faults = doubt is null ? SpectrumFaults.None : SpectrumFaults.Outlier,
            Note = doubt,
            Group = group.Family,
            Kind = 0,
            Degree = fit.Degree,
            OffsetNs = offsetNs,
            Scale = scale,
            Landmarks = count,
            ResidualPpm = Robust.SigmaPerMad * Robust.Median(residuals),
            HeldOutPpm = heldOutPpm,
            Correction = correction,
            MoveWidths = moves,
            Errors = new ErrorBudget(fit.Variance, inflation, inflation * group.TypicalInstability, matched),
        };
    }

    private SpectrumAlignment AsItIs() => new()
    {
        IsRawMass = peaks.Count == 0 ? isMassAxis : peaks.IsMass,
        IsAlignedMass = isMassAxis,
        ListWidthShare = listWidthShare,
    };

    /// <summary>The line as corrected time = offset + scale x time, under the file's own calibration.</summary>
    private (double OffsetNs, double Scale) InTime(Correction line)
    {
        if (peaks.IsMass != isMassAxis)
        {
            return (double.NaN, double.NaN);
        }

        double firstNs = spectrum.Peaks[0].TimeNs, lastNs = spectrum.Peaks[^1].TimeNs;
        double nsPerUnit = (lastNs - firstNs) / (peaks.Flights[^1] - peaks.Flights[0]);
        return (nsPerUnit * line.Shift.At(line.Reduced(peaks.Flights[0] - (firstNs / nsPerUnit))), line.ScaleAt(line.Centre));
    }

    private string? Doubt(LandmarkGroup group, LandmarkMatches matches, in Correction correction, double dispersion, double heldOutPpm)
    {
        // One spectrum does not show what is usual.
        if (group.Spectra < 3)
        {
            return null;
        }

        int middle = matches.Items[matches.Count / 2].Landmark;
        double widthPpm = 2e6 * Math.Abs(group.Widths[middle] / group.Flights[middle]);
        if (dispersion > OutlierScatter * OutlierScatter && heldOutPpm > OutlierWidths * widthPpm)
        {
            return string.Create(
                CultureInfo.InvariantCulture,
                $"Its landmarks scatter {Math.Sqrt(dispersion):F1} times as much as in similar spectra. {LookAtShapes}");
        }

        double low = correction.Apply(peaks.Flights[0]), high = correction.Apply(peaks.Flights[^1]), usual = 0;
        for (int j = 0; j < group.Flights.Length; j++)
        {
            usual += group.Flights[j] >= low && group.Flights[j] <= high ? group.Shares[j] : 0;
        }

        return matches.Count < OutlierLandmarkShare * usual
            ? string.Create(
                CultureInfo.InvariantCulture,
                $"It has {matches.Count} landmarks where similar spectra have {usual:F0}. It may be weak, or another kind of sample.")
            : null;
    }
}
