using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Conditioning;
using TofCloud.Core.Peaks.Filters;
using TofCloud.Core.Peaks.Fitting;
using TofCloud.Core.Peaks.Grids;
using TofCloud.Core.Peaks.Noise;
using TofCloud.Core.Peaks.Settings;
using TofCloud.Core.Peaks.Shapes;

namespace TofCloud.Core.Peaks.Detection;

/// <summary>Finds and fits the lines of a conditioned trace: first those that a filter shows, then those that their fit uncovers.</summary>
internal sealed class PeakSearch
{
    // Rice's formula for the sensitive filter: noise rises through a level of T sigmas 0.4 exp(-T² / 2) times per peak width.
    private const double CrossingsPerWidth = 0.4;
    private const double FalsePeaksPerRecord = 0.6;
    private const double LowestThreshold = 3.5;

    // Where the trace stands this far above the baseline, ions are known to be there and a weaker crest will do.
    private const float PedestalSigmas = 1.5f;
    private const float PedestalDiscount = 0.6f;
    private const int PedestalPoints = 8;

    // What the fit of a line leaves within this distance, or below this multiple of a Lorentzian of its size, is its own misfit.
    private const float NearestShoulderWidths = 0.8f;
    private const float MisfitShare = 2.5f;

    // The sharp filter passes frequencies about half as far from the grain's as the sensitive one does.
    private const float SharpDistance = 0.55f;
    private const float WidestClippedWidths = 3;
    private const int MostPruningRounds = 6;

    private readonly ConditionedTrace trace;
    private readonly LineModel model;
    private readonly SignalSettings settings;
    private readonly ScratchBuffers scratch;
    private readonly PeakFitter fitter;
    private readonly Stretch[] clipped;
    private readonly float minimumSnr;
    private float[] levels;

    public PeakSearch(ConditionedTrace trace, LineModel model, SignalSettings settings, GroupFit fit, ScratchBuffers scratch)
    {
        this.trace = trace;
        this.model = model;
        this.settings = settings;
        this.scratch = scratch;
        levels = trace.Levels;
        fitter = new PeakFitter(scratch.Copy(trace.Signal.Values), trace.Precision, model, settings.Fit, fit);
        clipped = [.. trace.Record.Clipped.Select(trace.Bins.PointsOf)];
        double crossings = CrossingsPerWidth * trace.Signal.Length / Width;
        double chanceSnr = Math.Sqrt(2 * Math.Log(1 + (crossings / FalsePeaksPerRecord)));
        minimumSnr = (float)(settings.MinimumSnr ?? Math.Max(LowestThreshold, chanceSnr));
    }

    /// <summary>The trace less every line.</summary>
    public Series Residual => fitter.Residual;

    private float Width => model.Shape.Width;

    /// <returns>In rising order of place. None when noise could have made them all.</returns>
    public ReadOnlySpan<Line> Run(List<Anchor> anchors)
    {
        Search();
        float highestSnr = 0;
        foreach (ref readonly Line line in fitter.Lines)
        {
            highestSnr = Math.Max(highestSnr, SnrOf(line));
        }

        if (settings.MinimumSnr is null && Blanks.CouldBeNoise(anchors, fitter.Lines.Length, highestSnr))
        {
            fitter.Prune(_ => false);
        }

        return fitter.Lines;
    }

    /// <summary>The answer of the sensitive filter to a line, over the noise beside it.</summary>
    public float SnrOf(in Line line) =>
        line.Height * PeakFilter.Sensitive.Gain(line.Width) * float.Hypot(1 - model.Split.Share, model.Split.Share)
        / NoiseProfile.At(levels, line.Origin);

    /// <summary>
    /// The noise that moves a place. It has higher frequencies than that which moves a height, and from which the fit took its
    /// weights.
    /// </summary>
    public float[] SlopeLevels()
    {
        using ScratchBuffers.ShortLoan loan = scratch.Briefly();
        return trace.Noise.LevelsBetween(Correlation.Apply(Residual, PeakFilter.Slope, scratch), PeakFilter.Slope, fitter.Lines);
    }

    private void Search()
    {
        List<Line> proposed = settings.Filter == DetectionFilter.Concavity
            ? Detect()
            : PublishedDetectors.Detect(settings.Filter, trace, model.Shape, minimumSnr, scratch);
        proposed.RemoveAll(IsBesideOverload);
        fitter.Add(proposed);
        fitter.Add(ClippedLines());
        fitter.Sweep(2);
        fitter.Prune(IsSignificant);
        if (settings.Filter == DetectionFilter.Concavity && settings.Fit == FitMethod.Joint)
        {
            fitter.Add(Uncovered());
        }

        fitter.Sweep(3);
        for (int round = 0; round < MostPruningRounds; round++)
        {
            bool hasDropped = fitter.Prune(IsSignificant);
            if (!hasDropped && round > 0)
            {
                return;
            }

            fitter.Sweep(3);
        }

        fitter.Prune(IsSignificant);
    }

    private bool IsSignificant(Line line) =>
        SnrOf(line) >= (line.IsOnPedestal ? PedestalDiscount : 1) * minimumSnr && !Stretch.AnyContains(trace.Masked, line.Point);

    private List<Line> Detect()
    {
        using ScratchBuffers.ShortLoan loan = scratch.Briefly();
        (Series sharp, float[] sharpLevels) = trace.Noise.Filter(trace.Signal, PeakFilter.Sharp.Kernel, SharpDistance);
        model.Split.Fold(sharp, trace.Bins);
        model.Split.Fold(trace.Concavity, trace.Bins);
        return PeakDetector.Detect(
            new Filtered(PeakFilter.Sensitive, trace.Concavity, trace.Deviation),
            new Filtered(PeakFilter.Sharp, sharp, trace.Noise.PerPoint(sharpLevels, trace.Smooth)),
            Width,
            minimumSnr);
    }

    // Shoulders that a taller neighbour's flank hid from the filters, and weak crests on a hump.
    private List<Line> Uncovered()
    {
        using ScratchBuffers.ShortLoan loan = scratch.Briefly();
        Series output = Correlation.Apply(Residual, PeakFilter.Sensitive.Kernel, scratch);
        trace.Noise.FillUnusable(output, PeakFilter.Sensitive.Reach / 2, 0);
        using (scratch.Briefly())
        {
            levels = trace.Noise.LevelsBetween(scratch.Copy(output.Values), PeakFilter.Sensitive.Kernel, fitter.Lines);
        }

        for (int block = 0; block < levels.Length; block++)
        {
            levels[block] = Math.Min(levels[block], trace.Levels[block]);
        }

        Series deviation = trace.Noise.PerPoint(levels, trace.Smooth);
        model.Split.Fold(output, trace.Bins);
        float discount = settings.MinimumSnr is null ? PedestalDiscount : 1, gain = PeakFilter.Sensitive.Gain(Width);
        List<Line> found = [];
        int next = 0;
        foreach (Line line in PeakDetector.Maxima(new Filtered(PeakFilter.Sensitive, output, deviation), Width, discount * minimumSnr))
        {
            while (next < fitter.Lines.Length && fitter.Lines[next].Origin < line.Origin)
            {
                next++;
            }

            float noise = deviation[line.Origin];
            bool isOnPedestal = discount < 1 && PedestalUnder(line) > PedestalSigmas * noise;
            if ((isOnPedestal || line.Height * gain >= minimumSnr * noise) && !IsMisfit(line, next) && !IsBesideOverload(line))
            {
                found.Add(line with { IsOnPedestal = isOnPedestal });
            }
        }

        return found;
    }

    private float PedestalUnder(in Line line)
    {
        float sum = 0;
        foreach (float value in Residual.Slice(line.Origin - PedestalPoints, (2 * PedestalPoints) + 1))
        {
            sum += value;
        }

        return (sum - (line.Height * line.Width)) / ((2 * PedestalPoints) + 1);
    }

    private bool IsMisfit(in Line candidate, int next)
    {
        const int Neighbours = 3;
        ReadOnlySpan<Line> lines = fitter.Lines;
        float delay = model.EchoAt(candidate.Origin).DelayPoints;
        foreach (ref readonly Line line in lines[Math.Max(0, next - Neighbours)..Math.Min(lines.Length, next + Neighbours)])
        {
            float widths = Math.Max(0, Math.Abs(line.DistanceTo(candidate)) - delay) / Math.Max(line.Width, Width);
            if (widths < NearestShoulderWidths || candidate.Height < MisfitShare * line.Height / (1 + (4 * widths * widths)))
            {
                return true;
            }
        }

        return false;
    }

    // The corners of a clipped top are concave, but they are not peaks.
    private bool IsBesideOverload(Line line)
    {
        foreach (Stretch stretch in clipped)
        {
            if (line.Point > stretch.Start - Width && line.Point < stretch.End + Width)
            {
                return true;
            }
        }

        return false;
    }

    // One line in the middle of each flat top, unless that is so long that it must hide several.
    private List<Line> ClippedLines()
    {
        List<Line> lines = [];
        foreach (Stretch samples in trace.Record.Clipped)
        {
            double start = trace.Bins.PointAt(samples.Start - 0.5), end = trace.Bins.PointAt(samples.End - 0.5);
            float length = (float)(end - start), width = Math.Max(Width, length / 2);
            if (length < WidestClippedWidths * Width && start > Width && end < trace.Signal.Length - Width)
            {
                LineShape shape = model.Shape.At(start);
                float level = Record.Highest - trace.BaselineAt(samples.Start);
                float height = level / (float)(0.5 * (shape.At(-0.5 * length / width) + shape.At(0.5 * length / width)));
                lines.Add(new Line(start + (0.5 * (1 - shape.Skew) * length), Math.Max(height, 1e-3f), width) { HiddenPoints = length });
            }
        }

        return lines;
    }
}
