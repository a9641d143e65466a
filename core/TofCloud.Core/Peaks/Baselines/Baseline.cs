using System.Runtime.Intrinsics;
using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Grids;
using TofCloud.Core.Peaks.Noise;
using TofCloud.Core.Peaks.Settings;

namespace TofCloud.Core.Peaks.Baselines;

/// <summary>Finds the baseline of a resampled trace by the method that the settings name, or that suits the data.</summary>
internal static class Baseline
{
    // The noise of a block's mean over that of a point: 0.35 if it is white, and more for the red noise of real detectors.
    private const float BlockNoiseShare = 0.5f;

    // A model is taken when its misfit is no more than noise gives, and a more complex one only if it does clearly better.
    private const double AcceptedMisfit = 1.5;
    private const double ClearlyBetter = 0.7;
    private const double HopelessMisfit = 10;

    /// <param name="levels">The noise at the scale of a peak.</param>
    /// <param name="isBare">
    /// Whether the record has hardly a clear peak, so that an error of the baseline could pass for its only ones. Models are then
    /// fitted more closely. Elsewhere that would only move the total ion current, on which the rows of stored references rest.
    /// </param>
    /// <returns>The baseline under each point, with its ends held, and the method that gave it.</returns>
    public static (Series Values, BaselineMethod Method) Estimate(
        Series trace, Record record, BinGrid bins, float[] levels, bool isBare,
        BaselineSettings settings, SweepEquations equations, ScratchBuffers scratch)
    {
        if (settings.Method == BaselineMethod.Snip)
        {
            double[] samples = Array.ConvertAll(record.Samples.Values.ToArray(), value => (double)value);
            Series raw = scratch.Copy(Array.ConvertAll(Snip.Baseline(samples, settings.SnipIterations), value => (float)value));
            raw.HoldEnds();
            return (bins.Resample(raw, scratch), BaselineMethod.Snip);
        }

        Series baseline = scratch.Rent(trace.Length);
        BaselineMethod method = settings.Method;
        if (method == BaselineMethod.None)
        {
            baseline.Values.Fill((float)(-record.Offset / record.Range));
        }
        else
        {
            using ScratchBuffers.ShortLoan loan = scratch.Briefly();
            BaselineBlocks blocks = Divide(trace, record, bins, levels, scratch);
            Span<double> smooth = SmoothBaseline.Fit(blocks, scratch);
            double hopeless = method == BaselineMethod.Auto ? HopelessMisfit : double.PositiveInfinity;
            (method, BaselineFit? model) = method == BaselineMethod.Smooth
                ? (method, null)
                : Choose(new BaselineModels(blocks, new BaselinePieces(blocks, scratch), equations, hopeless, isBare), settings);
            Expand(model is null ? smooth : model.Curve(), baseline, isCurved: isBare && model is not null);
            model?.Charge?.AddTo(baseline, trace, bins);
        }

        baseline.HoldEnds();
        return (baseline, method);
    }

    private static (BaselineMethod, BaselineFit?) Choose(BaselineModels models, BaselineSettings settings)
    {
        (BaselineMethod Method, BaselineFit? Fit) best = (BaselineMethod.Smooth, null);
        double limit = settings.Method == BaselineMethod.Auto ? AcceptedMisfit : double.PositiveInfinity;
        ReadOnlySpan<BaselineMethod> simplestFirst =
            [BaselineMethod.Exponential, BaselineMethod.Gaussian, BaselineMethod.ChargeAccumulation];
        foreach (BaselineMethod method in simplestFirst)
        {
            if (settings.Method == method || settings.Method == BaselineMethod.Auto)
            {
                BaselineFit fit = method switch
                {
                    BaselineMethod.Exponential => models.Exponential(),
                    BaselineMethod.Gaussian => models.Gaussian(),
                    _ => models.ChargeAccumulation(settings.ChargeShare, settings.ChargeDecay),
                };
                (best, limit) = fit.Misfit < limit ? ((method, fit), ClearlyBetter * fit.Misfit) : (best, limit);
            }
        }

        return best;
    }

    private static BaselineBlocks Divide(Series trace, Record record, BinGrid bins, float[] levels, ScratchBuffers scratch)
    {
        const int Points = BaselineBlocks.PointsPerBlock;
        int count = Series.VectorsFor(trace.Length);
        Series means = scratch.Rent(count), moments = scratch.Rent(count), noise = NoiseProfile.PerVector(levels, trace.Length, scratch);
        Span<Vector256<float>> blocks = trace.VectorsAt(0, count + 3);
        Vector256<float> along = (Vector256<float>.Indices - Vector256.Create(0.5f * (Points - 1))) / Points;
        for (int block = 0; block < count; block += 4)
        {
            Vector256<float> a = blocks[block], b = blocks[block + 1], c = blocks[block + 2], d = blocks[block + 3];
            (Arithmetic.Sums(a, b, c, d) / Points).CopyTo(means.Slice(block, 4));
            (Arithmetic.Sums(a * along, b * along, c * along, d * along) / Points).CopyTo(moments.Slice(block, 4));
        }

        foreach (ref Vector256<float> level in noise.Vectors)
        {
            level *= BlockNoiseShare;
        }

        foreach (Stretch stretch in record.Unusable)
        {
            Stretch points = bins.PointsOf(stretch);
            noise.Values[(points.Start / Points)..((points.End + Points - 1) / Points)].Fill(float.PositiveInfinity);
        }

        return new BaselineBlocks(means, moments, noise, scratch.Rent(count), bins);
    }

    // Straight lines between the centres of the blocks, or parabolas for a model, which may bend so fast that corners look like peaks.
    private static void Expand(ReadOnlySpan<double> curve, Series baseline, bool isCurved)
    {
        const int Points = BaselineBlocks.PointsPerBlock;
        Span<Vector256<float>> vectors = baseline.Vectors;
        Vector256<float> along = (Vector256<float>.Indices - Vector256.Create(0.5f * (Points - 1))) / Points;
        Vector256<float> before = Vector256.MinNative(along, Vector256<float>.Zero), after = along - before;
        Vector256<float> sag = ((along * along) - Vector256.Abs(along)) * 0.5f;
        for (int v = 0; v < vectors.Length; v++)
        {
            double rise = v > 0 ? curve[v] - curve[v - 1] : curve.Length > 1 ? curve[1] - curve[0] : 0;
            double nextRise = v + 1 < curve.Length ? curve[v + 1] - curve[v] : rise;
            vectors[v] = Vector256.Create((float)curve[v]) + (before * (float)rise) + (after * (float)nextRise);
            if (isCurved)
            {
                vectors[v] += sag * (float)(nextRise - rise);
            }
        }
    }
}
