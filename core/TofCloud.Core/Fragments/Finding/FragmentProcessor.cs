using TofCloud.Core.Fragments.Centroiding;
using TofCloud.Core.Fragments.Deisotoping;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Fragments.Finding;

/// <summary>From an MS/MS spectrum to its monoisotopic peaks. Pure, and safe to call from many threads.</summary>
internal static class FragmentProcessor
{
    /// <returns>In rising order of m/z.</returns>
    public static Fragment[] Process(Spectrum spectrum, FragmentWidth width, FragmentSettings settings)
    {
        int chargeLimit = settings.ChargeLimit(spectrum.Info.Precursor);
        CentroidList centroids = Centroider.Centroid(spectrum, width, chargeLimit, settings);
        bool dropsWeakPeaks = centroids.Ion.IsMeasured || settings.Deisotoping == DeisotopingMethod.CaseWise;
        double weakest = centroids.Ion.LeastIntensityOf(settings.MinimumCounts ?? (dropsWeakPeaks ? IonSize.SignificantCounts : 0));

        Fragment[] fragments = settings.Deisotoping switch
        {
            DeisotopingMethod.Averagine => ByAveragine(centroids, width, weakest, chargeLimit, settings.IsotopeTolerance),
            DeisotopingMethod.CaseWise => CaseWiseDeisotoper.Deisotope(centroids.Peaks, weakest, chargeLimit, settings.IsotopeTolerance),
            _ => [.. centroids.Peaks.Where(peak => peak.Intensity >= weakest)
                .Select(peak => new Fragment(peak.Mz, (float)peak.Intensity, 0, 0))],
        };

        if (spectrum.Info.IsNegativeMode ?? spectrum.Info.Precursor?.Charge < 0)
        {
            foreach (ref Fragment fragment in fragments.AsSpan())
            {
                fragment = new Fragment(fragment.Mz, fragment.Intensity, -fragment.Charge, fragment.Isotopes);
            }
        }

        return fragments;
    }

    private static Fragment[] ByAveragine(
        CentroidList centroids, FragmentWidth width, double weakest, int chargeLimit, Tolerance? tolerance)
    {
        using var peaks = new PooledList<IsotopePeak>(centroids.Peaks.Length);
        foreach (Centroid peak in centroids.Peaks)
        {
            double fwhm = width.FwhmAt(peak.Mz);
            double sigma = fwhm / Constants.FwhmPerSigma;
            double mzVariance = sigma * sigma * double.MinNative(1, centroids.Ion.Intensity / peak.Intensity);
            peaks.Add(new IsotopePeak(peak.Mz, mzVariance, fwhm, peak.Intensity, centroids.Ion.Intensity));
        }

        using PooledList<MonoisotopicPeak> found = AveragineDeisotoper.Deisotope(peaks.Items, weakest, chargeLimit, tolerance);
        var fragments = new Fragment[found.Count];
        for (int i = 0; i < fragments.Length; i++)
        {
            (int index, double intensity, int charge, int isotopes) = found.Items[i];
            fragments[i] = new Fragment(centroids.Peaks[index].Mz, (float)intensity, charge, isotopes);
        }

        return fragments;
    }
}
