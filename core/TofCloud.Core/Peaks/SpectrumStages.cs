using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Conditioning;
using TofCloud.Core.Peaks.Grids;
using TofCloud.Core.Peaks.Settings;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Peaks;

/// <summary>The forms that a profile spectrum takes on its way to a list of peaks.</summary>
public enum SpectrumStage
{
    /// <summary>As it was read.</summary>
    Raw,

    /// <summary>The same points, less the baseline and what an overload left (Malyarenko et al. 2004).</summary>
    Conditioned,

    /// <summary>Summed in bins, about nine to a peak's width at every mass, which keeps the total (Malyarenko et al. 2006).</summary>
    Resampled,

    /// <summary>That after the same paper's nonlinear filter, or its optimal linear one if the settings name it.</summary>
    Deconvolved,
}

/// <summary>One profile spectrum at each stage of its processing, under its own calibration.</summary>
/// <remarks>Flight times must be evenly spaced, so without m/z the last two stages are spread over the raw samples again.</remarks>
public sealed class SpectrumStages
{
    private readonly Spectrum[] stages;

    private SpectrumStages(Spectrum[] stages) => this.stages = stages;

    /// <summary>The spectrum at a stage.</summary>
    public Spectrum this[SpectrumStage stage] =>
        Enum.IsDefined(stage) ? stages[(int)stage] : throw new ArgumentOutOfRangeException(nameof(stage), stage, "There is no such stage.");

    /// <summary>Processes a spectrum as the peak finder does, and keeps the stages. Safe to call from many threads.</summary>
    /// <param name="spectrum">The spectrum as it was read.</param>
    /// <param name="settings">Null for the defaults.</param>
    /// <returns>Null for what has no such stages: a list of peaks, an MS/MS spectrum, or a record that is flat or too short.</returns>
    /// <exception cref="ArgumentException">A setting is outside its range.</exception>
    public static SpectrumStages? Of(Spectrum spectrum, SignalSettings? settings = null)
    {
        ArgumentNullException.ThrowIfNull(spectrum);
        settings ??= new SignalSettings();
        SettingRanges.Require([settings, settings.Baseline, settings.Noise]);
        return spectrum.Info.MsLevel > 1 ? null : Process(spectrum, settings).Stages;
    }

    internal static (ProcessedSpectrum Result, SpectrumStages? Stages) Process(Spectrum raw, SignalSettings settings)
    {
        SpectrumStages? stages = null;
        ProcessedSpectrum result = SpectrumProcessor.Process(raw, settings, (grid, trace, shape, scratch) =>
        {
            var fine = new FineTrace(trace, shape, scratch);
            double unit = trace.Record.Range;
            Series filtered = settings.Filter == DetectionFilter.OptimalLinear
                ? Correlation.Apply(fine.Means, fine.Filter.OptimalLinear, scratch)
                : fine.Filter.Nonlinear(fine.Means, scratch);
            Spectrum Binned(Series means) => grid.HasMz ? Summed(raw, grid, fine.Bins, means, unit) : Spread(raw, fine.Bins, means, unit);
            Spectrum conditioned = OnRawPoints(raw, point => unit * fine.Samples[grid.SampleOf(point)]);
            stages = new SpectrumStages([raw, conditioned, Binned(fine.Means), Binned(filtered)]);
        });
        return (result, stages);
    }

    private static Spectrum OnRawPoints(Spectrum raw, Func<int, double> intensityAt) =>
        new(raw.Mz, Enumerable.Range(0, raw.Length).Select(intensityAt).ToArray(), raw.TimeAxis, raw.Info with { FullScale = null });

    private static Spectrum Spread(Spectrum raw, BinGrid bins, Series means, double unit) => OnRawPoints(raw, sample =>
    {
        double point = Math.Clamp(bins.PointAt(sample), 0, means.Length - 1);
        return unit * Arithmetic.Lerp(means[(int)point], means[(int)point + 1], (float)(point - (int)point));
    });

    private static Spectrum Summed(Spectrum raw, GaplessGrid grid, BinGrid bins, Series means, double unit)
    {
        List<double> mzs = new(means.Length), sums = new(means.Length);
        double sum = 0;
        for (int point = 0; point < means.Length; point++)
        {
            // A bin whose m/z does not rise, as at the very start of a record, joins the next.
            double mz = grid.MzOrNsAt(bins.SampleAt(point));
            sum += unit * means[point] * bins.BinAt(point);
            if (mz > (mzs.Count > 0 ? mzs[^1] : 0))
            {
                mzs.Add(mz);
                sums.Add(sum);
                sum = 0;
            }
        }

        return new Spectrum(mzs.ToArray(), sums.ToArray(), info: raw.Info with { FullScale = null });
    }
}
