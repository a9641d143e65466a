using TofCloud.Core.Fragments;
using TofCloud.Core.Fragments.Centroiding;
using TofCloud.Core.Fragments.Finding;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Tests.Fragments;

/// <summary>Small hand-made MS/MS spectra.</summary>
internal static class Scans
{
    public static Spectrum Of(Representation representation, IEnumerable<(double Mz, double Intensity)> points, int? precursorCharge = null)
    {
        (double Mz, double Intensity)[] sorted =
            [.. points.GroupBy(point => point.Mz, point => point.Intensity).Select(same => (same.Key, same.Sum())).Order()];
        var info =
            new SpectrumInfo { MsLevel = 2, Representation = representation, Precursor = new Precursor(1000, precursorCharge, null) };
        return new Spectrum(Array.ConvertAll(sorted, point => point.Mz), Array.ConvertAll(sorted, point => point.Intensity), info: info);
    }

    public static Spectrum Profile(double lowMz, double highMz, double stepDa, Func<double, double> intensityAt) =>
        Of(
            Representation.Profile,
            Enumerable.Range(0, (int)((highMz - lowMz) / stepDa)).Select(i => lowMz + (i * stepDa)).Select(mz => (mz, intensityAt(mz))));

    public static double Gaussian(double mz, double centre, double fwhm) => Math.Pow(0.5, Math.Pow(2 * (mz - centre) / fwhm, 2));

    /// <summary>Five isotopes with Poisson ratios.</summary>
    public static IEnumerable<(double Mz, double Intensity)> Cluster(double mz, int charge, double intensity)
    {
        for (int isotope = 0; isotope < 5; intensity *= mz * charge / 1800 / ++isotope)
        {
            yield return (Math.Round(mz + (isotope * 1.00335 / charge), 6), intensity);
        }
    }

    public static Fragment[] Process(Spectrum spectrum, FragmentSettings settings = null)
    {
        settings ??= new FragmentSettings();
        return FragmentProcessor.Process(spectrum, WidthLearner.Learn([spectrum], settings) ?? FragmentWidth.Published, settings);
    }

    public static (double Mz, int Charge)[] Rounded(this Fragment[] fragments) =>
        [.. fragments.Select(peak => (Math.Round(peak.Mz, 2), peak.Charge))];
}
