using TofCloud.Core.Fragments.Centroiding;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Fragments.Deisotoping;

/// <summary>Deisotopes the fitted peaks of an MS1 spectrum, if it resolves isotopes.</summary>
internal static class SurveyDeisotoper
{
    /// <summary>
    /// Linear instruments stay below this m/z over width, even where they resolve light isotopes. Reflectors start at twice as much.
    /// </summary>
    private const double LeastResolvingPower = 2500;

    /// <summary>Wider peaks, one dalton apart, have no valley between them.</summary>
    private const double WidestFwhmDa = 0.8;

    /// <summary>
    /// Chemical noise puts an undetected peak under every isotope, which makes an intensity this much less sure than its S/N says.
    /// </summary>
    private const double ChemicalNoise = 1.5;

    /// <summary>The strongest peaks decide. Some may lack isotopes, such as metals or those of a list that was deisotoped before.</summary>
    private const int Witnesses = 12;

    /// <returns>
    /// The monoisotopic peaks, each with its charge or 0 where no isotope shows it. Null when the spectrum is to stay as it is.
    /// </returns>
    public static (Peak Peak, int Charge)[]? Deisotope(Peak[] peaks, FragmentSettings settings)
    {
        if (!settings.DeisotopeMs1 || !MayBeResolved(peaks))
        {
            return null;
        }

        // A centroided list has no areas, widths or errors, and is treated like one of fragments.
        double ion = IonSize.Guess(Array.ConvertAll(peaks, peak => new Centroid(peak.Mz, IntensityOf(peak)))).Intensity;
        Peak[] narrow = Array.FindAll(peaks, peak => !(peak.Fwhm > WidestFwhmDa) && IntensityOf(peak) > 0);
        IsotopePeak[] measured = Array.ConvertAll(narrow, peak => Measure(peak, ion));
        using PooledList<MonoisotopicPeak> pooled =
            AveragineDeisotoper.Deisotope(measured, 0, settings.ChargeLimit(null), settings.IsotopeTolerance);
        MonoisotopicPeak[] found = [.. pooled.Items];

        MonoisotopicPeak[] strongest = [.. found.OrderByDescending(peak => peak.Intensity).Take(Witnesses)];
        int withIsotope = strongest.Count(peak => peak.Isotopes > 0);
        if (found.Length == narrow.Length || 2 * withIsotope < strongest.Length)
        {
            return null;
        }

        return [.. found.Select(peak => (Peak: OwnShare(narrow[peak.Index], peak.Intensity), Charge: peak.Isotopes > 0 ? peak.Charge : 0))
            .Concat(peaks.Where(peak => peak.Fwhm > WidestFwhmDa).Select(peak => (Peak: peak, Charge: 0)))
            .OrderBy(entry => entry.Peak.Mz)];
    }

    /// <summary>One pass without allocation, since this runs on every linear-mode spectrum.</summary>
    private static bool MayBeResolved(ReadOnlySpan<Peak> peaks)
    {
        int sharp = 0, closePairs = 0;
        for (int i = 0; i < peaks.Length; i++)
        {
            sharp += peaks[i].Fwhm * LeastResolvingPower > peaks[i].Mz ? 0 : 1;
            closePairs += i > 0 && peaks[i].Mz - peaks[i - 1].Mz < 1.1 * Constants.IsotopeSpacingDa ? 1 : 0;
        }

        return 2 * sharp > peaks.Length && 10 * closePairs >= peaks.Length;
    }

    private static double IntensityOf(Peak peak) => peak.Area > 0 ? peak.Area : peak.Height > 0 ? peak.Height : 0;

    private static IsotopePeak Measure(Peak peak, double ion)
    {
        double intensity = IntensityOf(peak);
        double perCount = peak.Snr > 0 && float.IsFinite(peak.Snr) ? intensity * Math.Pow(ChemicalNoise / peak.Snr, 2) : ion;
        double fwhm = peak.Fwhm > 0 ? peak.Fwhm : FragmentWidth.Published.FwhmAt(peak.Mz);
        double sigma = peak.Sigma > 0 ? peak.Sigma : fwhm / Constants.FwhmPerSigma * Math.Sqrt(Math.Min(1, perCount / intensity));
        return new IsotopePeak(peak.Mz, sigma * sigma, fwhm, intensity, perCount);
    }

    private static Peak OwnShare(Peak peak, double intensity)
    {
        float share = (float)(intensity / IntensityOf(peak));
        return peak with { Area = peak.Area * share, Height = peak.Height * share, Snr = peak.Snr * share };
    }
}
