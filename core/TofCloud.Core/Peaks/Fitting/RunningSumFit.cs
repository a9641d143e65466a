using MathNet.Numerics.LinearAlgebra;
using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Conditioning;
using TofCloud.Core.Peaks.Grids;
using TofCloud.Core.Peaks.Noise;
using TofCloud.Core.Peaks.Settings;
using TofCloud.Core.Peaks.Shapes;

namespace TofCloud.Core.Peaks.Fitting;

/// <summary>
/// Places isolated lines in noise that resembles differenced white noise (Malyarenko et al. 2006). The running sum of such noise is
/// white, so the likelihood is that of a fit to the running sum. It needs the raw samples: a bin keeps only the noise of its edges.
/// </summary>
internal static class RunningSumFit
{
    private const float ReachWidths = 12;
    private const float ClearWidths = 2;
    private const int FewestSamples = 4 * SampleWindow.OwnUnknowns;
    private const int Neighbours = 3;
    private const int Witnesses = 12;

    // A sum that must leak faster holds so much white noise that the first fit is about as good.
    private const double LargestLeak = 1.0 / 4;
    private const double SmallestLeak = 1.0 / 1024;

    /// <summary>One place for each line, or null where its first fit stands. Empty when the noise is of another colour.</summary>
    public static SampleApex?[] Apexes(
        ConditionedTrace trace, LineModel model, ReadOnlySpan<Line> lines, SignalSettings settings, ScratchBuffers scratch)
    {
        Span<float> apexes = scratch.Borrow<float>(lines.Length);
        for (int i = 0; i < lines.Length; i++)
        {
            apexes[i] = (float)trace.Bins.SampleAt(lines[i].Point);
        }

        if (settings.Fit != FitMethod.Joint || model.Split.Share > 0 || !NoiseTilt.IsDifferenced(trace.Record.Samples.Values, apexes))
        {
            return [];
        }

        Series corrected = trace.CorrectedSamples(scratch);
        SampleLine[] drawn = Array.ConvertAll(lines.ToArray(), line => SampleLine.Of(line, model));
        var windows = new SampleWindow?[drawn.Length];
        for (int i = 0; i < windows.Length; i++)
        {
            ReadOnlySpan<SampleLine> near = drawn.AsSpan(Math.Max(0, i - Neighbours)..Math.Min(drawn.Length, i + Neighbours + 1));
            windows[i] = ClearSamples(trace.Record, drawn, i) is { } samples ? new SampleWindow(corrected, samples, drawn[i], near) : null;
        }

        // Weak lines show the noise best, since no error of shape is mixed into it.
        IEnumerable<int> weakestFirst = Enumerable.Range(0, drawn.Length).OrderBy(i => drawn[i].Height);
        double leak = BestLeak([.. weakestFirst.Select(i => windows[i]).OfType<SampleWindow>().Take(Witnesses)]);
        WindowFit?[] fits = leak <= LargestLeak ? Array.ConvertAll(windows, window => FitIfDifferenced(window, leak)) : [];
        bool isShapePinned = settings.LineShape is not null, hasCharge = trace.BaselineMethod == BaselineMethod.ChargeAccumulation;
        return Array.Exists(fits, fit => fit is not null) ? WithSharedUnknowns(fits, model.Shape, isShapePinned, hasCharge) : [];
    }

    // Any white noise, if only that of rounding, would pile up in a perfect sum. The likelihood chooses how fast it leaks.
    private static double BestLeak(SampleWindow[] windows)
    {
        (double Leak, double Deviance) best = (1, double.PositiveInfinity);
        for (double leak = 2 * LargestLeak; leak >= SmallestLeak; leak /= 2)
        {
            double deviance = windows.Sum(window => window.Fit(leak)?.Deviance ?? 0);
            if (deviance >= best.Deviance)
            {
                break;
            }

            best = (leak, deviance);
        }

        return best.Leak;
    }

    // The shot noise on a strong line is white, whatever the electronics add beside it.
    private static WindowFit? FitIfDifferenced(SampleWindow? window, double leak) =>
        window?.Fit(leak) is { } fit && fit.Deviance < window.Fit(1)?.Deviance ? fit : null;

    // The shape and the charge that a line leaves were learned from bins, and their errors would outweigh the noise of these
    // places. So they are learned again from the sums.
    private static SampleApex?[] WithSharedUnknowns(WindowFit?[] fits, ShapeLaw law, bool isShapePinned, bool hasCharge)
    {
        const int OfShape = GroupFit.ShapeUnknowns;
        int count = hasCharge ? SampleWindow.SharedUnknowns : OfShape;
        Matrix<double> equations = fits.OfType<WindowFit>().Select(fit => fit.SharedEquations).Aggregate((sum, next) => sum + next);
        Matrix<double> covariance = equations.SubMatrix(0, count, 0, count).Inverse();
        Matrix<double> information = covariance.SubMatrix(0, OfShape, 0, OfShape).Inverse();
        Vector<double> step = covariance * equations.Column(SampleWindow.SharedUnknowns, 0, count);

        LineShape first = law.At(law.Points / 2.0);
        var fitted = new LineShape(first.Skew + (float)step[0], first.RisingTail + (float)step[1], first.FallingTail + (float)step[2]);
        (LineShape shape, bool isStandard) = isShapePinned
            ? (first, true)
            : SimplestShape.Near(fitted, information.ToRowMajorArray(), OfShape);

        // The step and its covariance, given the shape that was chosen.
        Matrix<double> byShape = covariance.SubMatrix(0, count, 0, OfShape) * information;
        double[] toChosen = [shape.Skew - fitted.Skew, shape.RisingTail - fitted.RisingTail, shape.FallingTail - fitted.FallingTail];
        step += byShape * Vector<double>.Build.Dense(toChosen);
        covariance = isStandard ? covariance - (byShape * covariance.SubMatrix(0, OfShape, 0, count)) : covariance;
        return Array.ConvertAll(fits, fit => fit?.ApexAfter(step, covariance));
    }

    // The samples around a line that no neighbour reaches. Null unless they hold all of it, and none is masked or clipped.
    private static Stretch? ClearSamples(Record record, SampleLine[] lines, int index)
    {
        SampleLine line = lines[index];
        double afterPrevious = index > 0 ? lines[index - 1].Apex + (ClearWidths * lines[index - 1].Width) : 0;
        double beforeNext = index + 1 < lines.Length ? lines[index + 1].Apex - (ClearWidths * lines[index + 1].Width) : double.MaxValue;
        double from = Math.Max(line.Apex - (ReachWidths * line.Width), afterPrevious);
        double to = Math.Min(line.Apex + (ReachWidths * line.Width), beforeNext);
        Stretch samples = new Stretch((int)Math.Ceiling(from), (int)to).Widen(0, record.Samples.Length);
        bool isClear = Math.Min(line.Apex - samples.Start, samples.End - line.Apex) >= ClearWidths * line.Width
            && samples.Length >= FewestSamples
            && !Array.Exists(record.Unusable, unusable => unusable.Start < samples.End && unusable.End > samples.Start);
        return isClear ? samples : null;
    }
}
