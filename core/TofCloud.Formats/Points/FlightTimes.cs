using TofCloud.Core.Numerics;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Reading;

namespace TofCloud.Formats.Points;

/// <summary>Makes a spectrum without a mass axis from listed flight times.</summary>
internal static class FlightTimes
{
    // Digitisers step by 0.02 to 20 ns: a range of 1,000, so exactly one of s, ms, µs and ns fits.
    private const double FinestStepNs = 0.02;
    private const double CoarsestStepNs = 20;

    // A slower axis is a chromatogram's.
    private const double LongestFlightNs = 1e8;

    /// <param name="nanosecondsPerUnit">Null when the file names no unit.</param>
    public static Spectrum ToSpectrum(PointList points, double? nanosecondsPerUnit, SpectrumInfo info)
    {
        points.CheckAndSort();
        ReadOnlySpan<double> times = points.Axis;
        if (times.Length < 2 || times[^1] == times[0])
        {
            throw Refusal.Of("The file has flight times, but too few to give the digitiser's step.", "Export the whole trace.");
        }

        double[] intensity = IsEven(times) ? points.IntensityList.ToArray() : RestoreZeros(points);
        double step = (times[^1] - times[0]) / (intensity.Length - 1);
        double unit = nanosecondsPerUnit ?? GuessUnit(step, points.Notes);
        if (!(Math.Max(Math.Abs(times[0]), times[^1]) * unit < LongestFlightNs && step * unit > 0))
        {
            throw Refusal.Of(
                $"The times run to {times[^1] * unit / 1e9:G3} s, which is no flight time.",
                "Export the mass spectrum, not a chromatogram.");
        }

        const string Reason = "The points are a digitiser's samples in flight time.";
        info = info with { RepresentationReason = Reason, Notes = [.. info.Notes, .. points.Notes], Extent = points.Extent };
        TimeAxis clock = new(times[0] * unit, step * unit);
        return new Spectrum(default, intensity, clock, info) { RestoredZeros = intensity.Length - times.Length };
    }

    public static bool IsEven(ReadOnlySpan<double> times)
    {
        double step = (times[^1] - times[0]) / (times.Length - 1);
        double rounding = PointSpacing.DecimalRoundingOf(times);

        // Times that were rounded to whole steps cannot be told from times with gaps, so only finer rounding counts.
        double tolerance = (0.25 * step) + (rounding < 0.7 * step ? rounding / 2 : 0);
        for (int i = 0; i < times.Length; i++)
        {
            if (Math.Abs(times[i] - (times[0] + (i * step))) > tolerance)
            {
                return false;
            }
        }

        return true;
    }

    private static double[] RestoreZeros(PointList points)
    {
        if (!Rising.Throughout(points.Axis)
            || DroppedZeros.CountSteps(points.Axis, PointSpacing.StepOf(points.Axis).Step) is not { } steps
            || !DroppedZeros.EdgesAreNearZero(points.Intensities, steps)
            || !IsEven(DroppedZeros.Fill(points.Axis, steps, points.Intensities, out double[] restored)))
        {
            throw Refusal.Of(
                "The flight times are not evenly spaced.", "Export every sample of the trace, with enough decimals, or export m/z.");
        }

        points.Notes.Add(Invariant($"{restored.Length - points.Count} zero samples that the exporter had dropped were restored."));
        return restored;
    }

    private static double GuessUnit(double step, List<string> notes)
    {
        foreach ((string name, double nanoseconds) in new[] { ("ns", 1), ("microseconds", 1e3), ("ms", 1e6), ("s", 1e9) })
        {
            if (step * nanoseconds is > FinestStepNs * 1.001 and <= CoarsestStepNs * 1.001)
            {
                double stepNs = step * nanoseconds;
                notes.Add(Invariant($"The flight times name no unit and were read as {name}, which makes a sample {stepNs:G4} ns."));
                return nanoseconds;
            }
        }

        throw Refusal.Of($"The flight times step by {step:G4} and name no unit.", "Put the unit in the header, such as 'time (ns)'.");
    }
}
