using System.Globalization;
using System.Text.RegularExpressions;
using TofCloud.Core.Alignment;
using TofCloud.Core.Numerics;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Studies.Scorecards;

/// <summary>A place on the target plate, counted from 0. A chip with one row of spots has only column 0.</summary>
internal readonly partial record struct PlateSpot(int Row, int Column)
{
    /// <summary>Reads the end of a name such as <c>B7</c>, <c>0_B07</c> or <c>B</c>. Null for any other.</summary>
    public static PlateSpot? Parse(string? name) => name is not null && Form().Match(name) is { Success: true, Groups: var parts }
        ? new PlateSpot(
            char.ToUpperInvariant(parts[1].ValueSpan[0]) - 'A',
            parts[2].Success ? int.Parse(parts[2].ValueSpan, CultureInfo.InvariantCulture) - 1 : 0)
        : null;

    [GeneratedRegex(@"(?:^|[_: -])([A-Za-z])(?:0?([1-9][0-9]?))?\z")]
    private static partial Regex Form();
}

/// <summary>What one survey spectrum says of its instrument, from its strongest peaks. NaN stands for unknown.</summary>
internal readonly record struct SpectrumFigures
{
    private const int StrongestPeaks = 12;

    /// <summary>The median of how far those peaks were moved.</summary>
    public double ShiftPpm { get; init; }

    /// <summary>With <see cref="UpperShiftPpm"/>, the quartiles of the same, which part where the error changes with mass.</summary>
    public double LowerShiftPpm { get; init; }

    public double UpperShiftPpm { get; init; }

    /// <summary>m/z over the full width at half height.</summary>
    public double ResolvingPower { get; init; }

    /// <summary>0 for a spectrum without peaks.</summary>
    public double Snr { get; init; }

    public double ReplicateCv { get; init; }

    public bool IsOverloaded { get; init; }

    /// <summary>When it was acquired, from any origin.</summary>
    public double Seconds { get; init; }

    public PlateSpot? Spot { get; init; }

    /// <param name="aligned">The same peaks on the dataset's mass axis; empty when the spectrum was not corrected.</param>
    public static SpectrumFigures Of(Peak[] raw, AlignedPeak[] aligned, SpectrumFaults faults)
    {
        double[] strengths = Array.ConvertAll(raw, double (peak) => peak.Snr > 0 ? peak.Snr : peak.Height);
        int[] strongest = Ranking.Falling(strengths)[..Math.Min(StrongestPeaks, raw.Length)];
        double[] shifts =
            aligned.Length == 0 ? [] : [.. strongest.Select(i => 1e6 * ((aligned[i].MzOrNs / raw[i].Mz) - 1)).Where(double.IsFinite)];

        // Mass goes with the square of flight time.
        static double PowerOf(Peak peak) => peak.MzOrNs / peak.Fwhm / (double.IsNaN(peak.Mz) ? 2 : 1);
        return new SpectrumFigures
        {
            ShiftPpm = Robust.Median<double>(shifts),
            LowerShiftPpm = Robust.Quantile<double>(shifts, 0.25),
            UpperShiftPpm = Robust.Quantile<double>(shifts, 0.75),
            ResolvingPower = Robust.MedianOfFinite(strongest.Select(i => PowerOf(raw[i]))),
            Snr = raw.Length == 0 ? 0 : Robust.MedianOfFinite(strongest.Select(i => (double)raw[i].Snr)),
            ReplicateCv = double.NaN,
            IsOverloaded = (faults & (SpectrumFaults.Saturated | SpectrumFaults.Ringing)) != 0,
            Seconds = double.NaN,
        };
    }

    /// <summary>The size of its mass error, in which neither direction cancels the other.</summary>
    /// <param name="rightShiftPpm">The shift that a well calibrated spectrum has.</param>
    public double ErrorPpm(double rightShiftPpm) => (Math.Abs(LowerShiftPpm - rightShiftPpm) + Math.Abs(UpperShiftPpm - rightShiftPpm)) / 2;
}
