using TofCloud.Core.Spectra;

namespace TofCloud.Pipeline.Report.Sampling;

/// <summary>A raw spectrum's points as a chart needs them. A place is an m/z, or a flight time in ns without a calibration.</summary>
internal sealed class RawPoints(Spectrum raw)
{
    public int Count => raw.Length;

    public double PlaceOf(int point) => raw.Mz.IsEmpty ? raw.TimeAxis!.Value.NsAt(point) : raw.Mz.Span[point];

    /// <summary>The whole record with a small margin, or its part in the user's mass range.</summary>
    public (double From, double To) Range(MassRange? wanted)
    {
        const double Margin = 0.01;
        (double from, double to) = (PlaceOf(0), PlaceOf(Count - 1));
        if (wanted is { } range && !raw.Mz.IsEmpty && range.LowMz < to && range.HighMz > from)
        {
            (from, to) = (Math.Max(from, range.LowMz), Math.Min(to, range.HighMz));
        }

        double margin = to > from ? Margin * (to - from) : 1;
        return (from - margin, to + margin);
    }

    /// <summary>
    /// At most so many points: the lowest and the highest of each run of them, so that peaks and noise keep their height.
    /// </summary>
    public int[] Thin(int most)
    {
        if (Count <= most)
        {
            return [.. Enumerable.Range(0, Count)];
        }

        ReadOnlySpan<double> intensity = raw.Intensity.Span;
        List<int> kept = new(most);
        for (int run = 0, runs = most / 2; run < runs; run++)
        {
            int start = (int)((long)Count * run / runs), end = (int)((long)Count * (run + 1) / runs);
            int low = start, high = end - 1;
            for (int point = start; point < end; point++)
            {
                low = intensity[point] < intensity[low] ? point : low;
                high = intensity[point] > intensity[high] ? point : high;
            }

            kept.Add(Math.Min(low, high));
            kept.Add(Math.Max(low, high));
        }

        return [.. kept];
    }

    /// <summary>The intensity of the point nearest to a place.</summary>
    public double TopAt(double place)
    {
        int found = raw.Mz.IsEmpty ? (int)Math.Ceiling((place - PlaceOf(0)) / raw.TimeAxis!.Value.StepNs) : raw.Mz.Span.BinarySearch(place);
        int above = Math.Clamp(found < 0 && !raw.Mz.IsEmpty ? ~found : found, 0, Count - 1), below = Math.Max(above - 1, 0);
        return raw.Intensity.Span[place - PlaceOf(below) < PlaceOf(above) - place ? below : above];
    }
}
