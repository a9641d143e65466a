namespace TofCloud.Core.Fragments.Centroiding;

/// <summary>
/// Cuts a run of close points at its valleys. In a dense profile no two neighbours are far apart, so that
/// merging by distance alone would join a whole isotope cluster.
/// </summary>
internal static class ValleySplitter
{
    /// <summary>The reach of the triangular smoothing, in peak widths. It widens a peak by 15 %.</summary>
    private const double SmoothingWidths = 0.6;

    /// <summary>A valley is below this share of the summits on both sides. Ripples on a flat top are not.</summary>
    private const double ValleyShare = 0.8;

    /// <summary>Adds the run's parts to <paramref name="parts"/>. A cut that was only noise is mended by the later merging.</summary>
    public static void Split(ReadOnlySpan<Centroid> points, in PointGroup run, double fwhm, PooledList<PointGroup> parts)
    {
        if (run.Length < 3 || points[run.End - 1].Mz - points[run.First].Mz < fwhm)
        {
            parts.Add(run);
            return;
        }

        ReadOnlySpan<Centroid> own = points[run.First..run.End];
        int start = 0, valleyAt = 0;
        double summit = 0, valley = 0;
        for (int i = 0; i < own.Length; i++)
        {
            double level = Smoothed(own, i, SmoothingWidths * fwhm);
            if (valley < ValleyShare * double.MinNative(summit, level))
            {
                // The lowest point goes with the nearer of its neighbours.
                bool isNearerToNext = own[valleyAt + 1].Mz - own[valleyAt].Mz < 0.9 * (own[valleyAt].Mz - own[valleyAt - 1].Mz);
                int cut = isNearerToNext ? valleyAt : valleyAt + 1;
                parts.Add(PointGroup.Of(points, run.First + start, run.First + cut));
                start = cut;
                summit = 0;
            }

            if (level >= summit)
            {
                summit = valley = level;
            }
            else if (level < valley)
            {
                (valley, valleyAt) = (level, i);
            }
        }

        parts.Add(start == 0 ? run : PointGroup.Of(points, run.First + start, run.End));
    }

    /// <summary>A sum and not a mean, so that samples missing from the list count as zeros.</summary>
    private static double Smoothed(ReadOnlySpan<Centroid> points, int at, double reach)
    {
        double low = points[at].Mz - reach, high = points[at].Mz + reach, sum = 0;
        for (int i = at; i >= 0 && points[i].Mz > low; i--)
        {
            sum += (points[i].Mz - low) * points[i].Intensity;
        }

        for (int i = at + 1; i < points.Length && points[i].Mz < high; i++)
        {
            sum += (high - points[i].Mz) * points[i].Intensity;
        }

        return sum;
    }
}
