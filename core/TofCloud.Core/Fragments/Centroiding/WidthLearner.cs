using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Fragments.Centroiding;

/// <summary>
/// Learns the width law as the paper does: strong peaks are normalised and superimposed in mass bins, and a line is
/// fitted to the envelopes' widths, weighted by their numbers of peaks. The paper found its peaks from known
/// sequences. Here they come from centroiding with the law so far, starting from equation 1.
/// </summary>
internal static class WidthLearner
{
    private const int MostSpectra = 32;
    private const double BinDa = 50;
    private const int PeaksPerBinAndSpectrum = 2;
    private const int EnoughPeaks = 200;
    private const int FewestPeaks = 3;
    private const int FewestCounts = 10;
    private const int MostRounds = 8;
    private const double SettledShare = 0.15;

    /// <summary>Holds 98 % of a peak, lets a law that is too narrow grow, and leaves the next isotope out.</summary>
    private const double WindowWidths = 1;

    /// <summary>For a Gaussian. Unlike the half height of a ragged envelope, its quartiles are steady with few peaks.</summary>
    private const double FwhmPerInterquartile = Constants.FwhmPerSigma / 1.34898;

    /// <returns>Null when the spectra hold too few strong raw peaks.</returns>
    public static FragmentWidth? Learn(IEnumerable<Spectrum> spectra, FragmentSettings settings) => Learn(spectra, settings, out _);

    /// <param name="evidence">The number of peaks behind the law; the highest number for one from the settings.</param>
    public static FragmentWidth? Learn(IEnumerable<Spectrum> spectra, FragmentSettings settings, out int evidence)
    {
        evidence = 0;
        if (settings.WidthPpm is not null || settings.WidthDa is not null)
        {
            evidence = int.MaxValue;
            return new FragmentWidth((settings.WidthPpm ?? 0) * 1e-6, settings.WidthDa ?? 0);
        }

        Spectrum[] sample = [.. spectra
            .Where(spectrum => spectrum.Info.Representation == Representation.Profile && !spectrum.Mz.IsEmpty)
            .OrderByDescending(spectrum => TensorPrimitives.Max(spectrum.Intensity.Span))
            .Take(MostSpectra)];
        FragmentSettings resolving = settings with { Centroiding = CentroidingMethod.Resolving };
        FragmentWidth? learned = null;
        for (int round = 0; round < MostRounds; round++)
        {
            FragmentWidth law = learned ?? FragmentWidth.Published;
            var envelopes = new Dictionary<int, Envelope>();
            int peaks = 0;
            for (int i = 0; i < sample.Length && peaks < EnoughPeaks; i++)
            {
                peaks += Superimpose(sample[i], law, resolving, envelopes);
            }

            if (peaks < FewestPeaks)
            {
                break;
            }

            (FragmentWidth fitted, double meanMz) = Fit(envelopes.Values, law);
            (learned, evidence) = (fitted, peaks);
            if (Math.Abs((fitted.FwhmAt(meanMz) / law.FwhmAt(meanMz)) - 1) < SettledShare)
            {
                break;
            }
        }

        return learned;
    }

    private static int Superimpose(Spectrum spectrum, FragmentWidth law, FragmentSettings settings, Dictionary<int, Envelope> envelopes)
    {
        (Centroid[] peaks, IonSize ion) = Centroider.Centroid(spectrum, law, settings.ChargeLimit(spectrum.Info.Precursor), settings);
        ReadOnlySpan<double> mz = spectrum.Mz.Span, intensity = NoiseFloor.Remove(mz, spectrum.Intensity.Span);

        // Strong means many ions, and also well above the noise where ions cannot be counted.
        Centroid[] strong = Array.FindAll(peaks, peak => peak.Intensity >= ion.LeastIntensityOf(FewestCounts));
        Array.Sort(strong, (a, b) => b.Intensity.CompareTo(a.Intensity));
        var taken = new Dictionary<int, int>();
        int added = 0;
        foreach (Centroid peak in strong.AsSpan(0, Math.Max(Math.Min(strong.Length, 2 * FewestPeaks), strong.Length / 4)))
        {
            int bin = (int)(peak.Mz / BinDa);
            double reach = WindowWidths * law.FwhmAt(peak.Mz);
            Range window = IndexFrom(mz, peak.Mz - reach)..IndexFrom(mz, peak.Mz + reach);
            if (CollectionsMarshal.GetValueRefOrAddDefault(taken, bin, out _)++ < PeaksPerBinAndSpectrum
                && Envelope.Of(mz[window], intensity[window], peak, ion) is { } one)
            {
                envelopes[bin] = envelopes.TryGetValue(bin, out Envelope? others) ? others.With(one) : one;
                added++;
            }
        }

        return added;
    }

    private static int IndexFrom(ReadOnlySpan<double> mz, double value) =>
        mz.BinarySearch(value) is var index && index < 0 ? ~index : index;

    /// <summary>Least squares in relative error, since widths span a factor of ten. Too few bins only scale the law so far.</summary>
    private static (FragmentWidth Law, double MeanMz) Fit(IEnumerable<Envelope> envelopes, FragmentWidth soFar)
    {
        double weights = 0, sumMz = 0, sumFwhm = 0, sumMzMz = 0, sumMzFwhm = 0;
        int bins = 0;
        foreach (Envelope envelope in envelopes)
        {
            double mz = envelope.MeanMz, fwhm = FwhmPerInterquartile * envelope.InterquartileRange();
            double weight = envelope.Peaks / (soFar.FwhmAt(mz) * soFar.FwhmAt(mz));
            weights += weight;
            sumMz += weight * mz;
            sumFwhm += weight * fwhm;
            sumMzMz += weight * mz * mz;
            sumMzFwhm += weight * mz * fwhm;
            bins++;
        }

        double meanMz = sumMz / weights, meanFwhm = sumFwhm / weights;
        double spread = (sumMzMz / weights) - (meanMz * meanMz);
        double slope = bins > FewestPeaks && spread > 4 * BinDa * BinDa
            ? ((sumMzFwhm / weights) - (meanMz * meanFwhm)) / spread
            : soFar.Slope * meanFwhm / soFar.FwhmAt(meanMz);

        // Neither term may be negative, or the width would vanish somewhere.
        slope = Math.Clamp(slope, 0, meanFwhm / meanMz);
        return (new FragmentWidth(slope, Math.Max(0, meanFwhm - (slope * meanMz))), meanMz);
    }
}
