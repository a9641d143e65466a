using TofCloud.Core.Fragments.Centroiding;
using TofCloud.Core.Fragments.Finding;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Fragments;

/// <summary>Centroids and deisotopes the MS/MS spectra of one instrument, as a run does.</summary>
/// <remarks>Immutable, and safe to use from many threads.</remarks>
public sealed class FragmentFinder
{
    private readonly FragmentSettings settings;
    private readonly FragmentWidth width;

    private FragmentFinder(FragmentWidth width, FragmentSettings settings) => (this.width, this.settings) = (width, settings);

    /// <summary>
    /// Learns how peak width depends on m/z. With too few strong raw peaks, the width of a Q-TOF at a resolving power near 8,000 stands
    /// in.
    /// </summary>
    /// <param name="spectra">
    /// A few hundred are plenty, and all are held while it learns. MS1 and centroided spectra are passed over.
    /// </param>
    /// <exception cref="ArgumentNullException"><paramref name="spectra"/> is null.</exception>
    public static FragmentFinder LearnFrom(IEnumerable<Spectrum> spectra) => LearnFrom(spectra, new FragmentSettings());

    /// <summary>The same with settings, which are those under <c>fragments</c> in a settings file.</summary>
    /// <exception cref="ArgumentException">An argument is null, or a setting is outside its range.</exception>
    public static FragmentFinder LearnFrom(IEnumerable<Spectrum> spectra, FragmentSettings settings)
    {
        ArgumentNullException.ThrowIfNull(spectra);
        ArgumentNullException.ThrowIfNull(settings);
        SettingRanges.Require([settings]);
        FragmentWidth? learned = WidthLearner.Learn(spectra.Where(spectrum => spectrum.Info.MsLevel > 1), settings);
        return new FragmentFinder(learned ?? FragmentWidth.Published, settings);
    }

    /// <summary>Finds the monoisotopic peaks, in rising order of m/z. A centroided spectrum is only deisotoped.</summary>
    /// <param name="spectrum">Its precursor's charge bounds the fragments'. Without one, the bound is 3.</param>
    /// <exception cref="ArgumentException">It is null, has no m/z, or its <see cref="SpectrumInfo.MsLevel"/> is below 2.</exception>
    public IReadOnlyList<Fragment> Find(Spectrum spectrum)
    {
        ArgumentNullException.ThrowIfNull(spectrum);
        if (spectrum.Info.MsLevel < 2)
        {
            throw new ArgumentException(
                $"The spectrum has MS level {spectrum.Info.MsLevel}, and fragments need 2 or more. Use PeakFinder for a survey spectrum.",
                nameof(spectrum));
        }

        return spectrum.Mz.Length == spectrum.Length
            ? FragmentProcessor.Process(spectrum, width, settings)
            : throw new ArgumentException(
                "The spectrum has flight times but no m/z, so its isotopes cannot be told. Calibrate it first.", nameof(spectrum));
    }
}
