using System.Numerics.Tensors;
using TofCloud.Core.Peaks;
using TofCloud.Core.Peaks.Settings;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Averaging;

/// <summary>
/// Averages traces of one sample after shifting each to its best cross-correlation with the others (Malyarenko et al.,
/// "Signal conditioning and filtering of SELDI mass spectrometry time series", 2004, after Nicola et al., Anal Chem
/// 70:3213, 1998). Crystals differ in height, so ions of one mass fly for different times, and a plain average blurs them.
/// </summary>
internal static class TraceAverager
{
    private const int MostPivots = 30;
    private const double LeastPivotSnr = 6;

    /// <summary>The first round matches the seed, and the others the average of the rest.</summary>
    private const int Rounds = 3;

    /// <summary>However narrow the search in m/z, it covers this many peak widths.</summary>
    private const double LeastReachWidths = 1;

    /// <param name="traces">Profiles of two points or more, all with a mass axis or all without.</param>
    /// <exception cref="InvalidDataException">The traces have no range in common.</exception>
    public static CombinedSpectrum Combine(IReadOnlyList<Spectrum> traces, AveragingSettings settings)
    {
        Peak[][] strongPeaks = [.. traces.Select(trace => traces.Count > 1 ? StrongPeaks(trace, settings.PivotRange) : [])];
        CombinedSpectrum all = Combine(traces, strongPeaks, settings);

        // A faint trace that could be shifted has the sample's signal, however few peaks it shows alone.
        int mostPeaks = strongPeaks.Max(peaks => peaks.Length);
        bool[] hasFailed =
            [.. strongPeaks.Zip(all.Shifts, (peaks, shift) => shift is null && FailedAcquisition.Is(peaks.Length, mostPeaks))];
        if (!hasFailed.Contains(true))
        {
            return all;
        }

        int[] kept = [.. Enumerable.Range(0, traces.Count).Where(i => !hasFailed[i])];
        CombinedSpectrum rest = Combine([.. kept.Select(i => traces[i])], [.. kept.Select(i => strongPeaks[i])], settings);
        return rest with
        {
            Shifts = [.. hasFailed.Select((isLeftOut, i) => isLeftOut ? null : rest.Shifts[Array.BinarySearch(kept, i)])],
            LeftOut = [.. Enumerable.Range(0, traces.Count).Except(kept)],
        };
    }

    private static CombinedSpectrum Combine(IReadOnlyList<Spectrum> traces, Peak[][] strongPeaks, AveragingSettings settings)
    {
        if (settings.Shift == ShiftModel.None || traces.Count == 1)
        {
            strongPeaks = [.. traces.Select(_ => Array.Empty<Peak>())];
        }

        int seed = SeedOf(strongPeaks);
        var grid = new CommonGrid(traces[seed]);
        GriddedTrace[] laid = [.. traces.Select(grid.Lay)];
        Pivot[] pivots = [.. strongPeaks[seed].OrderBy(peak => peak.MzOrNs).Select(peak => PivotAt(peak, grid, settings.LargestShift))];

        LagFit?[] fits = pivots.Length > 0 ? FitLags(laid, seed, pivots, settings.Shift == ShiftModel.Linear) : new LagFit?[laid.Length];
        double[] average = Average(laid, grid.MzOrNs.Length, [.. fits.Select(fit => fit?.Lag ?? default)]);
        double sharpening = fits.Any(fit => fit is not null)
            ? PeakWidths.MedianRatio(average, Average(laid, grid.MzOrNs.Length, new Lag[laid.Length]), pivots)
            : double.NaN;
        TraceShift?[] described = [.. fits.Select(fit => fit is null ? null : Describe(fit, pivots[pivots.Length / 2].Sample, grid))];
        return new CombinedSpectrum(ToSpectrum(average, grid, traces), described, sharpening);
    }

    private static Peak[] StrongPeaks(Spectrum trace, MassRange? range) =>
    [
        .. SpectrumProcessor.Process(trace, new SignalSettings { MassRange = range }).Peaks
            .Where(peak => peak.Snr >= LeastPivotSnr).OrderByDescending(peak => peak.Snr).Take(MostPivots),
    ];

    /// <summary>The trace whose strong peaks most others have too, so that neither a blank nor a stranger gives the pivots.</summary>
    private static int SeedOf(Peak[][] strongPeaks)
    {
        // Comparing with a bounded number of others keeps the time linear.
        const int Witnesses = 16;
        Peak[][] witnesses = [.. strongPeaks.Where((_, i) => i % (1 + ((strongPeaks.Length - 1) / Witnesses)) == 0)];
        return Enumerable.Range(0, strongPeaks.Length).MaxBy(i => strongPeaks[i].Sum(peak => Math.Log(peak.Snr)
            * (0.1 + witnesses.Count(other =>
                other != strongPeaks[i] && other.Any(near => Math.Abs(near.MzOrNs - peak.MzOrNs) < 2 * peak.Fwhm)))));
    }

    private static Pivot PivotAt(Peak peak, CommonGrid grid, Tolerance largestShift)
    {
        double sample = grid.SampleAt(peak.MzOrNs), step = grid.StepAt(sample);

        // Flight time goes with the square root of m/z, so it moves by half as many ppm.
        double reach = Math.Max(largestShift.DaltonsAt(peak.MzOrNs) / (grid.HasMz ? 1 : 2), LeastReachWidths * peak.Fwhm) / step;
        return new Pivot((int)Math.Round(sample), peak.Fwhm / step, (int)Math.Min(reach + 2, grid.MzOrNs.Length));
    }

    private static LagFit?[] FitLags(GriddedTrace[] traces, int seed, Pivot[] pivots, bool mayHaveSlope)
    {
        var fits = new LagFit?[traces.Length];
        fits[seed] = new LagFit(default, pivots.Length, 1);
        for (int round = 0; round < Rounds; round++)
        {
            double[] Window(int trace, Pivot pivot) =>
                fits[trace] is { } fit
                    ? Array.ConvertAll(traces[trace].Read(pivot.First, pivot.Length, fit.Lag), value => double.IsNaN(value) ? 0 : value)
                    : new double[pivot.Length];

            static double[] Add(double[] sum, double[] window, int sign) => [.. sum.Zip(window, (a, b) => a + (sign * b))];

            double[] SumAt(Pivot pivot) =>
                Enumerable.Range(0, traces.Length).Aggregate(new double[pivot.Length], (sum, i) => Add(sum, Window(i, pivot), 1));
            double[][] sums = [.. pivots.Select(SumAt)];
            for (int i = 0; i < traces.Length; i++)
            {
                if (fits[i] is not null && fits.Count(fit => fit is not null) == 1)
                {
                    continue;
                }

                // A trace is left out of its own template, or its noise would hold it where it is.
                double[][] others = [.. pivots.Select((pivot, p) => Add(sums[p], Window(i, pivot), -1))];
                fits[i] = LagFit.Of([.. pivots.Select((pivot, p) => pivot.Correlate(traces[i], others[p]))], mayHaveSlope);
                sums = [.. pivots.Select((pivot, p) => Add(others[p], Window(i, pivot), 1))];
            }
        }

        // The average keeps the group's mean calibration, not the seed's.
        Lag[] lags = [.. fits.OfType<LagFit>().Select(fit => fit.Lag)];
        var mean = new Lag(lags.Average(lag => lag.AtZero), lags.Average(lag => lag.PerSample));
        LagFit Centred(LagFit fit) => fit with { Lag = new Lag(fit.Lag.AtZero - mean.AtZero, fit.Lag.PerSample - mean.PerSample) };
        return [.. fits.Select(fit => fit is null || lags.Length == 1 ? null : Centred(fit))];
    }

    private static double[] Average(GriddedTrace[] traces, int count, Lag[] lags)
    {
        var average = new double[count];
        for (int trace = 0; trace < traces.Length; trace++)
        {
            TensorPrimitives.Add(average, traces[trace].Read(0, count, lags[trace]), average);
        }

        return Array.ConvertAll(average, sum => sum / traces.Length);
    }

    private static TraceShift Describe(LagFit fit, int sample, CommonGrid grid)
    {
        double samples = fit.Lag.At(sample);
        double ppm = grid.HasMz ? 1e6 * samples * grid.StepAt(sample) / grid.MzOrNs[sample] : double.NaN;
        double ns = samples * grid.Clock?.StepNs ?? double.NaN;
        return new TraceShift(samples, ns, ppm, 1e6 * fit.Lag.PerSample, fit.Pivots, fit.Correlation);
    }

    /// <summary>Keeps the range that every trace covers: the average would have a step where one of them ends.</summary>
    private static Spectrum ToSpectrum(double[] average, CommonGrid grid, IReadOnlyList<Spectrum> traces)
    {
        int first = Array.FindIndex(average, double.IsFinite), end = Array.FindLastIndex(average, double.IsFinite) + 1;
        if (first < 0)
        {
            throw new InvalidDataException("Its traces have no range of m/z in common.");
        }

        T? Shared<T>(Func<SpectrumInfo, T?> field) =>
            traces.Select(trace => field(trace.Info)).Distinct().ToArray() is [var only] ? only : default;

        var info = new SpectrumInfo
        {
            Plate = Shared(known => known.Plate),
            Spot = Shared(known => known.Spot),
            Instrument = Shared(known => known.Instrument),
            IsNegativeMode = Shared(known => known.IsNegativeMode),
            IsReflectorMode = Shared(known => known.IsReflectorMode),
            AcquiredAt = traces.Min(trace => trace.Info.AcquiredAt),
        };
        TimeAxis? clock = grid.Clock is { } axis ? axis with { FirstNs = axis.NsAt(first) } : null;
        return new Spectrum(grid.HasMz ? grid.MzOrNs.AsMemory(first..end) : default, average.AsMemory(first..end), clock, info);
    }
}
