using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Grids;
using TofCloud.Core.Peaks.Settings;

namespace TofCloud.Core.Peaks.Shapes;

/// <summary>The width of a peak against flight time (Malyarenko et al. 2006, figure 1), learned with no assumed form.</summary>
internal sealed class WidthCurve(Trend logWidth, int samples)
{
    /// <summary>With fewer anchors than this, a spectrum says that it fell back on safe values.</summary>
    public const int FewestAnchors = 3;

    // Real lines of one spectrum differ in width by about this share, and a weak one's width is uncertain by this over its S/N.
    private const float LineScatter = 0.12f;
    private const float ErrorTimesSnr = 1.5f;
    private const float SlopeSpread = 0.3f;
    private const float BendSpread = 0.08f;

    // Unresolved neighbours widen an anchor and nothing narrows one, so wide ones lose their weight sooner.
    private const float WideOutlierSigmas = 1.2f;
    private const float NarrowOutlierSigmas = 2.5f;

    // Lines do not get much narrower towards high mass. An anchor that is, is the pulse of a single ion or an electrical spike.
    private const float SpikeShare = 0.5f;
    private const float StrongSnr = 20;
    private const int SpikeWitnesses = 5;

    // Where lines are hardly wider than a pulse, a smaller shortfall against the strong lines before it must do.
    private const float PulseSamples = 3.5f;
    private const float PulseShare = 0.75f;

    // A linear instrument's resolving power, and the fewest samples per width that a digitiser is set to.
    private const double SafeResolvingPower = 600;
    private const float SafeLeastSamples = 4;

    private const int StatedKnots = 129;
    private const float NarrowestSamples = 1;
    private const float FewestWidthsPerRecord = 4;

    /// <summary>The law that the settings pin, if they do and the file has the axis for it.</summary>
    public static WidthCurve? Pinned(SignalSettings settings, GaplessGrid grid) =>
        settings.FwhmNs is { } ns && grid.TimeAxis is { } clock ? Stated(_ => ns / clock.StepNs, grid)
        : settings.ResolvingPower is { } power ? Stated(sample => WidthFor(power, grid, sample), grid)
        : null;

    public static WidthCurve Safe(GaplessGrid grid) =>
        Stated(sample => Math.Max(SafeLeastSamples, WidthFor(SafeResolvingPower, grid, sample)), grid);

    /// <param name="anchors">At least one, in rising order of place.</param>
    public static WidthCurve Fit(List<Anchor> anchors, int samples)
    {
        List<Observation> observations = new(anchors.Count);
        List<float> widths = new(anchors.Count), strong = new(anchors.Count);
        float widest = 0;
        foreach (Anchor anchor in anchors)
        {
            if (anchor.Snr >= StrongSnr)
            {
                strong.Add(anchor.Width);
            }

            bool isSpike = widths.Count >= SpikeWitnesses && anchor.Width < SpikeShare * widest
                && anchor.Width < SpikeShare * Robust.Quantile([.. widths], 0.25f);
            bool isPulse = strong.Count >= SpikeWitnesses && anchor.Width < PulseSamples
                && anchor.Width < PulseShare * Robust.Median([.. strong[^SpikeWitnesses..]]);
            if (anchor.Snr >= StrongSnr || !(isSpike || isPulse))
            {
                widths.Add(anchor.Width);
                widest = Math.Max(widest, anchor.Width);
                float sigma = float.Hypot(LineScatter, ErrorTimesSnr / anchor.Snr);
                observations.Add(new Observation(anchor.Sample / samples, MathF.Log(anchor.Width), sigma));
            }
        }

        return new WidthCurve(Trend.Fit([.. observations], SlopeSpread, BendSpread, WideOutlierSigmas, NarrowOutlierSigmas), samples);
    }

    /// <summary>The full width at half height, in samples.</summary>
    public float At(double sample) => Bound(MathF.Exp(logWidth.At((float)(sample / samples))), samples);

    private static float Bound(float width, int samples) => Math.Clamp(width, NarrowestSamples, samples / FewestWidthsPerRecord);

    // Mass goes with the square of flight time, so a peak is half as wide in time, relatively.
    private static double WidthFor(double resolvingPower, GaplessGrid grid, double sample) =>
        Math.Abs(grid.MzOrNsAt(sample)) / (grid.HasMz ? resolvingPower : 2 * resolvingPower)
        / (grid.MzOrNsAt(sample + 1) - grid.MzOrNsAt(sample));

    private static WidthCurve Stated(Func<double, double> widthAt, GaplessGrid grid)
    {
        int samples = grid.Intensity.Length;
        float[] knots = new float[StatedKnots];
        for (int knot = 0; knot < knots.Length; knot++)
        {
            float width = (float)widthAt((samples - 2.0) * knot / (knots.Length - 1));
            knots[knot] = MathF.Log(float.IsNaN(width) ? SafeLeastSamples : Bound(width, samples));
        }

        return new WidthCurve(new Trend(knots), samples);
    }
}
