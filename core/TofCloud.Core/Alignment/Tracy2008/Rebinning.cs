namespace TofCloud.Core.Alignment.Tracy2008;

/// <summary>A peak of one spectrum among those of many, or the mean of a bin of them.</summary>
internal readonly record struct PooledPeak(double Flight, double Width, double Height, int Spectrum);

/// <summary>Steps 2 and 3 of Tracy et al., Proteomics 8 (2008) 1530, section 2.2, with every window in local peak widths.</summary>
internal static class Rebinning
{
    /// <summary>The paper's 20 counts either way, at its width of 8 counts.</summary>
    public const double HistogramBinWidths = 5;
    public const double CommonShare = 0.8;
    private const double NeighbourShare = 0.4;

    /// <summary>The window that step 3 begins with.</summary>
    private const double LargestShiftWidths = 8;

    /// <summary>Step 2: the peaks in the histogram's full bins whose neighbours are sparse.</summary>
    /// <param name="peaks">In rising order.</param>
    public static List<PooledPeak> Isolated(List<PooledPeak> peaks, int spectra, double binInWidths)
    {
        var bins = new List<(int Start, int Count)> { default };
        double edge = peaks.Count > 0 ? peaks[0].Flight - (binInWidths * peaks[0].Width / 2) : 0;
        for (int end = 0; end < peaks.Count;)
        {
            int start = end;
            double binWidth = binInWidths * LocalWidth(peaks, start, spectra);

            // A run of empty bins counts as one.
            edge += binWidth * Math.Max(1, Math.Floor((peaks[start].Flight - edge) / binWidth));
            while (end < peaks.Count && peaks[end].Flight <= edge)
            {
                end++;
            }

            bins.Add((start, end - start));
        }

        bins.Add(default);
        var kept = new List<PooledPeak>();
        for (int k = 1; k < bins.Count - 1; k++)
        {
            if (bins[k].Count >= CommonShare * spectra && Math.Max(bins[k - 1].Count, bins[k + 1].Count) < NeighbourShare * spectra)
            {
                kept.AddRange(peaks.GetRange(bins[k].Start, bins[k].Count));
            }
        }

        return kept;
    }

    /// <summary>
    /// Step 3: cuts the axis at gaps until each bin fits the window, and keeps the means of the bins that enough spectra share.
    /// </summary>
    /// <param name="peaks">In rising order.</param>
    public static List<PooledPeak> MasterList(List<PooledPeak> peaks, double windowInWidths, double minSpectra)
    {
        var master = new List<PooledPeak>();
        var regions = new Stack<(int Start, int End)>();
        for (int end = peaks.Count, start = end - 1; start >= 0; start--)
        {
            if (start == 0 || peaks[start].Flight - peaks[start - 1].Flight > LargestShiftWidths * peaks[start].Width)
            {
                regions.Push((start, end));
                end = start;
            }
        }

        while (regions.TryPop(out (int Start, int End) region))
        {
            List<PooledPeak> bin = peaks.GetRange(region.Start, region.End - region.Start);
            if (bin.Count < minSpectra)
            {
                continue;
            }

            var mean =
                new PooledPeak(bin.Average(peak => peak.Flight), bin.Average(peak => peak.Width), bin.Average(peak => peak.Height), 0);
            if (bin[^1].Flight - bin[0].Flight > windowInWidths * mean.Width)
            {
                int cut = region.Start + LargestGap(bin, mean.Flight, windowInWidths * mean.Width);
                regions.Push((cut, region.End));
                regions.Push((region.Start, cut));
            }
            else if (bin.DistinctBy(peak => peak.Spectrum).Count() >= minSpectra)
            {
                master.Add(mean);
            }
        }

        return master;
    }

    /// <summary>The index after the largest gap that reaches to within a window of the mean.</summary>
    private static int LargestGap(List<PooledPeak> bin, double mean, double window) => Enumerable.Range(1, bin.Count - 1)
        .Where(i => bin[i].Flight >= mean - window && bin[i - 1].Flight <= mean + window)
        .MaxBy(i => bin[i].Flight - bin[i - 1].Flight);

    private static double LocalWidth(List<PooledPeak> peaks, int index, int spectra) =>
        peaks.GetRange(index, Math.Min(spectra, peaks.Count - index)).Average(peak => peak.Width);
}
