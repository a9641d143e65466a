using TofCloud.Core.Peaks;
using TofCloud.Core.Peaks.Settings;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Signal;

/// <summary>The peaks of one spectrum, and what was noticed on the way.</summary>
public sealed class FoundPeaks
{
    internal FoundPeaks(ProcessedSpectrum processed, SpectrumInfo info)
    {
        Peaks = processed.Peaks.AsReadOnly();
        Faults = processed.Faults | info.Faults;
        Notes = processed.Notes;
    }

    /// <summary>The peaks in rising order, under the spectrum's own calibration.</summary>
    public IReadOnlyList<Peak> Peaks { get; }

    /// <summary>Whether the spectrum is empty, clipped, ringing or split.</summary>
    public SpectrumFaults Faults { get; }

    /// <summary>Sentences that explain each fault, and any safe value that stood in for a learned one. Their wording may change.</summary>
    public IReadOnlyList<string> Notes { get; }
}

/// <summary>
/// Finds the peaks of a survey spectrum. Baseline, noise, peak width and line shape are learned from the spectrum itself.
/// </summary>
public static class PeakFinder
{
    private static readonly SignalSettings Defaults = new();

    /// <summary>Finds and fits the peaks as a run with default settings does, before alignment.</summary>
    /// <remarks>
    /// Safe to call from many threads. A centroided list is taken as given. A spectrum without peaks is not an error: it comes
    /// back flagged <see cref="SpectrumFaults.Empty"/>.
    /// </remarks>
    /// <exception cref="ArgumentNullException"><paramref name="spectrum"/> is null.</exception>
    public static FoundPeaks Find(Spectrum spectrum)
    {
        ArgumentNullException.ThrowIfNull(spectrum);
        return new FoundPeaks(SpectrumProcessor.Process(spectrum, Defaults), spectrum.Info);
    }

    /// <summary>The same with settings, which are those under <c>signal</c> in a settings file.</summary>
    /// <exception cref="ArgumentNullException">An argument is null.</exception>
    /// <exception cref="ArgumentException">A setting is outside its range.</exception>
    public static FoundPeaks Find(Spectrum spectrum, SignalSettings settings)
    {
        ArgumentNullException.ThrowIfNull(spectrum);
        ArgumentNullException.ThrowIfNull(settings);
        SettingRanges.Require([settings, settings.Baseline, settings.Noise]);
        return new FoundPeaks(SpectrumProcessor.Process(spectrum, settings), spectrum.Info);
    }
}
