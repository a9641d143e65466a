using System.Numerics;
using TofCloud.Core.Numerics;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Alignment.Axes;

/// <summary>A spectrum's peaks on its own <see cref="FlightAxis"/>, in rising order.</summary>
/// <param name="Sigmas">Zero where the file gives none.</param>
internal sealed record FlightPeaks(bool IsMass, double[] Flights, double[] Widths, double[] Sigmas, double[] Heights)
{
    /// <summary>A linear MALDI instrument's resolving power, in flight time: m/dm = 500.</summary>
    private const double WidestAssumedShare = 1.0 / 1000;

    /// <summary>No flight tube resolves better. Without this floor, two nearly equal entries of a list would set its width.</summary>
    private const double NarrowestAssumedShare = 1e-6;

    public int Count => Flights.Length;

    /// <summary>The spectrum's fold among the <see cref="Folds"/>.</summary>
    public int Fold { get; private init; }

    /// <summary>Whether other software picked the peaks, so that their widths are a guess.</summary>
    public bool IsList { get; private init; }

    private Vector4[]? RefitWidths { get; init; }

    public static FlightPeaks Of(ReadOnlySpan<Peak> peaks)
    {
        int count = peaks.Length;
        bool isMass = count == 0 || !double.IsNaN(peaks[0].Mz);
        var result = new FlightPeaks(isMass, new double[count], new double[count], new double[count], new double[count])
        {
            Fold = Folds.Of(peaks),
            IsList = count > 0 && float.IsNaN(peaks[0].Snr),
            RefitWidths = new Vector4[count],
        };
        bool lacksWidths = false;
        for (int i = 0; i < count; i++)
        {
            ref readonly Peak peak = ref peaks[i];
            double place = FlightAxis.FromMzOrNs(peak.MzOrNs, isMass);
            double unit = 1 / FlightAxis.DaOrNsPerUnit(place, isMass);
            result.Flights[i] = place;
            result.Widths[i] = IsKnown(peak.Fwhm) ? peak.Fwhm * unit : 0;
            result.Sigmas[i] = IsKnown(peak.Sigma) ? peak.Sigma * unit : 0;
            result.Heights[i] = IsKnown(peak.Height) ? peak.Height : 0;
            result.RefitWidths[i] = IsKnown(peak.Fwhm) ? peak.RefitWidths : default;
            lacksWidths |= !IsKnown(peak.Fwhm);
        }

        if (lacksWidths)
        {
            result.AssumeWidths();
        }

        return result;
    }

    /// <summary>A centroided list with widths of at least a share of the flight time. Fitted peaks stay as they are.</summary>
    public FlightPeaks Widened(double share)
    {
        if (!IsList || share == 0)
        {
            return this;
        }

        double[] widths = [.. Widths.Select((width, i) => Math.Max(width, share * Flights[i]))];
        return this with { Widths = widths, Sigmas = [.. Sigmas.Select((sigma, i) => sigma * widths[i] / Widths[i])] };
    }

    /// <summary>How far the refits move a peak, in multiples of a length. Null for a peak that has none.</summary>
    public Vector4? RefitsOf(int peak, double length) =>
        RefitWidths?[peak] is { } refits && refits != Vector4.Zero ? refits * (float)(Widths[peak] / length) : null;

    /// <summary>As much of a move as keeps the peaks in order, whatever their neighbours do.</summary>
    public double Allowed(int peak, double move) => Math.Clamp(
        move,
        peak > 0 ? (Flights[peak - 1] - Flights[peak]) / 3 : double.NegativeInfinity,
        peak + 1 < Count ? (Flights[peak + 1] - Flights[peak]) / 3 : double.PositiveInfinity);

    private static bool IsKnown(float value) => value > 0 && float.IsFinite(value);

    /// <summary>A centroided list has no widths, but its closest peaks were resolved, so they lie some two widths apart.</summary>
    private void AssumeWidths()
    {
        var gaps = new List<double>(Count);
        for (int i = 1; i < Count; i++)
        {
            if (Flights[i - 1] > 0 && Flights[i] > Flights[i - 1])
            {
                gaps.Add((Flights[i] / Flights[i - 1]) - 1);
            }
        }

        double closeGap = gaps.Count == 0 ? double.PositiveInfinity : Robust.NearestRank(gaps.ToArray(), 0.1);
        double share = Math.Clamp(closeGap / 2, NarrowestAssumedShare, WidestAssumedShare);
        for (int i = 0; i < Count; i++)
        {
            Widths[i] = Widths[i] > 0 ? Widths[i] : share * Math.Max(Math.Abs(Flights[i]), 1);
        }
    }
}
