using TofCloud.Core.Peaks.Conditioning;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Aligning;
using TofCloud.Pipeline.Cataloguing;
using TofCloud.Pipeline.Processing;
using TofCloud.Pipeline.Report.Page;

namespace TofCloud.Pipeline.Report.Sampling;

/// <summary>A baseline-corrected spectrum, packed for the overlay and the gel view.</summary>
/// <param name="Turn">Its place in the fair sample.</param>
/// <param name="Levels">The square root of each height as a share of the highest, which keeps weak peaks sharp in 16 bits.</param>
/// <param name="Before">The place of every so-manyth point on the file's axis; null when that has another unit than the dataset's.</param>
/// <param name="After">The same on the dataset's axis.</param>
internal sealed record SampledTrace(
    SampledRow Source, int Turn, bool IsList, ushort[] Levels, int PointsPerKnot, double[]? Before, double[] After)
{
    /// <summary>Whether its isotopes were resolved, so that only monoisotopic peaks were kept.</summary>
    public bool IsDeisotoped { get; init; }

    /// <summary>The highest point, in the file's unit.</summary>
    public double Top { get; init; }

    public FittedCurves? Fit { get; init; }
}

internal static class TraceSample
{
    private const int PointsPerKnot = 16;
    private const int MostPointsPerTrace = 60_000;

    /// <returns>By laboratory, and within one in the order of the tables.</returns>
    public static async Task<SampledTrace[]> LoadAsync(RunDigest run, CancellationToken cancellation)
    {
        // Flagged spectra are those that a reader looks up, and may have up to a sixth of the places.
        int most = run.Limits.GelSpectra;
        SampledRow[] flagged =
        [
            .. run.Surveys.Skip(most - (most / 6)).Where(row => (row.Row.Faults & ~SpectrumFaults.Duplicate) != 0)
                .OrderByDescending(row => row.Row.Discordance is not null).Take(most / 6),
        ];
        IEnumerable<SampledRow> others = run.Surveys.ExceptBy(flagged.Select(row => row.Position), row => row.Position);
        SampledRow[] rows = [.. others.Take(most - flagged.Length), .. flagged];
        var traces = new SampledTrace?[rows.Length];
        int mostPoints = Math.Min(run.Limits.TracePoints / Math.Max(rows.Length, 1), MostPointsPerTrace);
        await StoredSpectra.VisitAsync(
            run.Context,
            [.. rows.Select(row => row.Row.Entry)],
            withTraces: true,
            (i, result) => traces[i] = Pack(run, rows[i], i, result, mostPoints),
            cancellation);
        return [.. traces.OfType<SampledTrace>().OrderBy(trace => trace.Source.Lab).ThenBy(trace => trace.Source.Position)];
    }

    public static Html Block(SampledTrace[] traces) => ChartData.Block(
        json => json.WriteObjects("spectra", traces, trace =>
        {
            json.WriteString("path", Words.Clip(trace.Source.Row.Entry.Path));
            json.WriteNumber("position", trace.Source.Position);
            json.WriteNumber("lab", trace.Source.Lab);
            json.WriteBoolean("isAligned", trace.Source.Row.Alignment!.Degree > 0);
            json.WriteBoolean("isList", trace.IsList);
            json.WriteNumber("pointsPerKnot", trace.PointsPerKnot);
            json.WriteLevels("levels", trace.Levels);
            json.WriteSingles("after", trace.After);
            json.WriteNumber("top", double.IsFinite(trace.Top) ? (float)trace.Top : 0);
            json.WriteNumber("gain", trace.Top / trace.Source.Row.TotalIntensity is > 0 and < 1e30 and double gain ? (float)gain : 0);
            trace.Fit?.WriteTo(json);
            if (trace.Before is not null)
            {
                json.WriteSingles("before", trace.Before);
            }
        }),
        id: "traces");

    /// <summary>The stretch of the dataset's axis that holds its features, with a margin.</summary>
    public static (double From, double To) RangeOf(RunDigest run, SampledTrace[] traces)
    {
        const double Margin = 0.02;
        (double from, double to) = run.Model.Features.MzOrNs is [double first, .., double last]
            ? (first, last)
            : (traces.Min(trace => trace.After[0]), traces.Max(trace => trace.After[^1]));
        double margin = Margin * (to > from ? to - from : to);
        return (Math.Max(from - margin, 0), to + margin);
    }

    private static SampledTrace? Pack(RunDigest run, SampledRow row, int turn, SpectrumResult result, int mostPoints)
    {
        var axis = SpectrumAxis.Of(run.Model, row.Row.Entry, result, row.Row.Alignment!);
        (float[] heights, double[] knots) = result.Trace is { } trace ? Pool(trace, mostPoints) : Strongest(result.Peaks, mostPoints / 4);
        int pointsPerKnot = result.Trace is null ? 1 : PointsPerKnot;
        double[] after = Array.ConvertAll(knots, axis.ToAligned);

        // The start of a record may come before time zero, and a spectrum without a calibration may have no place at all.
        int skipped = Array.FindLastIndex(after, place => !double.IsFinite(place)) + 1;
        if (skipped * pointsPerKnot >= heights.Length)
        {
            return null;
        }

        heights = heights[(skipped * pointsPerKnot)..];
        bool hasSameUnit = double.IsNaN(result.Header.MzMin) != run.Model.HasMasses;
        double[]? before = hasSameUnit ? knots[skipped..] : null;
        return new SampledTrace(row, turn, result.Trace is null, LevelsOf(heights), pointsPerKnot, before, after[skipped..])
        {
            IsDeisotoped = result.Ions!.IsotopeCharges.Length > 0,
            Top = heights.Max(),
            Fit = FittedCurves.Of(result, axis, run.Limits.FittedPeaks),
        };
    }

    // The highest point stands for its neighbours, so that no peak fades.
    private static (float[] Heights, double[] Knots) Pool(Trace trace, int mostPoints)
    {
        float[] intensity = trace.Intensity;
        int stride = 1 + ((intensity.Length - 1) / mostPoints);
        var heights = new float[intensity.Length / stride];
        for (int point = 0; point < heights.Length * stride; point++)
        {
            heights[point / stride] = Math.Max(heights[point / stride], intensity[point]);
        }

        int knots = 1 + ((heights.Length + PointsPerKnot - 2) / PointsPerKnot);
        double PointOf(int knot) => (knot * PointsPerKnot * stride) + ((stride - 1) / 2.0);
        return (heights, [.. Enumerable.Range(0, knots).Select(knot => trace.MzOrNsAt(PointOf(knot)))]);
    }

    private static (float[] Heights, double[] Knots) Strongest(Peak[] peaks, int most)
    {
        Peak[] kept = [.. peaks.OrderByDescending(peak => peak.Height).Take(most).OrderBy(peak => peak.MzOrNs)];
        return ([.. kept.Select(peak => peak.Height)], [.. kept.Select(peak => peak.MzOrNs)]);
    }

    private static ushort[] LevelsOf(float[] heights)
    {
        float top = heights.Max();
        var levels = new ushort[heights.Length];
        for (int point = 0; point < levels.Length; point++)
        {
            levels[point] = heights[point] > 0 ? (ushort)MathF.Round(ushort.MaxValue * MathF.Sqrt(heights[point] / top)) : default;
        }

        return levels;
    }
}
