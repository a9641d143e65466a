using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Conditioning;
using TofCloud.Core.Peaks.Detection;
using TofCloud.Core.Peaks.Fitting;
using TofCloud.Core.Peaks.Grids;
using TofCloud.Core.Peaks.Learning;
using TofCloud.Core.Peaks.Noise;
using TofCloud.Core.Peaks.Overloads;
using TofCloud.Core.Peaks.Settings;
using TofCloud.Core.Peaks.Shapes;
using TofCloud.Core.Spectra;
using static System.FormattableString;

namespace TofCloud.Core.Peaks;

/// <summary>From a raw survey spectrum to its peaks. Pure, and safe to call from many threads.</summary>
internal static class SpectrumProcessor
{
    private const int FewestSamples = 16;

    public static ProcessedSpectrum Process(Spectrum spectrum, SignalSettings settings) => Process(spectrum, settings, look: null);

    /// <summary>The same, with the baseline under each raw point, for plots.</summary>
    public static (ProcessedSpectrum Result, float[] Baseline) Explain(Spectrum spectrum, SignalSettings settings)
    {
        float[] baseline = new float[spectrum.Length];
        Array.Fill(baseline, spectrum.Length > 0 ? (float)spectrum.Intensity.ToArray().Min() : 0);
        return (Process(spectrum, settings, Draw), baseline);

        void Draw(GaplessGrid grid, ConditionedTrace trace, ShapeLaw shape, ScratchBuffers scratch)
        {
            for (int i = 0; i < baseline.Length; i++)
            {
                baseline[i] = (float)(trace.Record.Offset + (trace.Record.Range * trace.BaselineAt(grid.SampleOf(i))));
            }
        }
    }

    /// <param name="look">Is shown the conditioned trace while its buffers are still lent, if there is one.</param>
    public static ProcessedSpectrum Process(
        Spectrum spectrum, SignalSettings settings, Action<GaplessGrid, ConditionedTrace, ShapeLaw, ScratchBuffers>? look)
    {
        if (spectrum.Info.Representation == Representation.Centroid)
        {
            return CentroidedList.Process(spectrum, settings);
        }

        using var scratch = new ScratchBuffers();
        GaplessGrid? grid = spectrum.Length >= FewestSamples ? GaplessGrid.Recover(spectrum) : null;
        if (grid is null || Record.From(grid, scratch) is not { } record)
        {
            string reason = grid is null
                ? Invariant($"A profile of {spectrum.Length} points is too short to hold a peak.")
                : "All intensities are the same.";
            return new ProcessedSpectrum([], SpectrumFaults.Empty, [reason], 0, null);
        }

        var fit = new GroupFit(scratch);
        List<OverloadFinding> overloads = settings.CorrectOverload ? Overload.Correct(record, spectrum.Info.FullScale) : [];
        List<Anchor> anchors = WidthSurvey.FindAnchors(record, fit, scratch);
        List<Doublet> doublets = SplitFinder.FindDoublets(record, anchors, fit, scratch);
        (Split Split, List<Anchor> Anchors)? jitter = SplitFinder.Confirm(doublets, record, grid, anchors, fit, scratch);
        (Split split, anchors) = settings.RecoverSplit && jitter is { } recovered
            ? recovered
            : (default, SplitFinder.Separate(anchors, doublets));

        WidthCurve? pinned = WidthCurve.Pinned(settings, grid);
        WidthCurve widths = pinned ?? (anchors.Count > 0 ? WidthCurve.Fit(anchors, record.Samples.Length) : WidthCurve.Safe(grid));
        var trace = new ConditionedTrace(record, widths, anchors.Count, settings, fit.Equations, scratch);
        LineModel model = LearnLines(trace, anchors, split, settings, isWidthPinned: pinned is not null, fit);
        var search = new PeakSearch(trace, model, settings, fit, scratch);
        ReadOnlySpan<Line> lines = search.Run(anchors);

        look?.Invoke(grid, trace, model.Shape, scratch);
        if (settings.CorrectOverload && record.Clipped.Count == 0)
        {
            overloads.AddRange(Overload.Flattened(record, widths, trace.NoiseAt));
        }

        var report = new PeakReport(grid, trace, model, settings.MassRange);
        var diagnosis = new Diagnosis(grid);
        diagnosis.AddOverloads(overloads.FindAll(finding => report.IsInRange(finding.Samples.Start, finding.Samples.End - 1)));
        diagnosis.AddSplit(settings.RecoverSplit ? model.Split : jitter?.Split ?? default, settings.RecoverSplit);
        diagnosis.AddEvidence(lines.Length, anchors.Count, isAllPinned: pinned is not null && settings.LineShape is not null);
        Peak[] peaks = report.Peaks(lines, search, settings, scratch);
        (Trace kept, double total) = report.Trace(lines, search.Residual);
        return new ProcessedSpectrum(peaks, diagnosis.Faults, diagnosis.Notes, total, kept)
        {
            Learned = Learned.Of(trace.BaselineMethod, model.Shape, peaks, SampleNoise.Of(record, scratch)),
            Split = model.Split,
        };
    }

    private static LineModel LearnLines(
        ConditionedTrace trace, List<Anchor> anchors, Split split, SignalSettings settings, bool isWidthPinned, GroupFit fit)
    {
        LineShape shape = settings.LineShape switch
        {
            LineShapeName.Lorentzian => LineShape.Lorentzian,
            LineShapeName.GaussianLorentzian => LineShape.HalfAndHalf,
            LineShapeName.LorentzianGaussian => LineShape.HalfAndHalf.Mirrored(),
            _ => LineShape.Gaussian,
        };
        int points = trace.Signal.Length;
        double bin = trace.Bins.BinAt(points / 2.0);
        float width = isWidthPinned ? BinGrid.WidthAfterBinning(BinGrid.PointsPerWidth, bin) : BinGrid.PointsPerWidth;
        var start = new LineModel(ShapeLaw.Fixed(shape, width, points), split, trace.Bins);
        LineModel model = ShapeLearner.Learn(trace, anchors, start, isShapeFree: settings.LineShape is null, fit);
        return isWidthPinned ? model with { Shape = model.Shape with { Width = width } } : model;
    }
}
