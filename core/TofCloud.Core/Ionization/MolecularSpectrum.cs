using TofCloud.Core.Peaks.Conditioning;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Ionization;

/// <summary>The spectrum that singly charged monomers alone would give (Malyarenko et al. 2010, figures 3 and 4).</summary>
internal static class MolecularSpectrum
{
    // A Lorentzian tail is below 1/40,000 of its peak here.
    private const double ReachInWidths = 100;

    /// <summary>The molecules' peaks. Where states are summed, a peak keeps its width and grows in height and area.</summary>
    public static Peak[] PeaksOf(Peak[] peaks, IonState[] states, MolecularStates mode)
    {
        var fold = new MolecularFold(states, mode);
        float[] sizes = [.. peaks.Select(peak => peak.Area > 0 ? peak.Area : peak.Height)];
        float[] folded = fold.Apply(sizes);
        return
        [
            .. fold.Molecules.Select((peak, i) => sizes[peak] > 0 && folded[i] / sizes[peak] is float gain
                ? peaks[peak] with { Height = peaks[peak].Height * gain, Area = peaks[peak].Area * gain }
                : peaks[peak]),
        ];
    }

    /// <summary>Draws peaks with a trace's learned line shape, at the trace's own points.</summary>
    public static (double[] MzOrNs, double[] Intensity) Draw(Peak[] peaks, Trace trace)
    {
        double[] places = [.. Enumerable.Range(0, trace.Intensity.Length).Select(point => trace.MzOrNsAt(point))];
        double[] intensity = new double[places.Length];
        foreach (Peak peak in peaks)
        {
            double fwhm = peak.Fwhm > 0 ? peak.Fwhm : trace.FwhmAt(peak.MzOrNs);
            int first = Array.BinarySearch(places, peak.MzOrNs - (ReachInWidths * fwhm));
            for (int i = first >= 0 ? first : ~first; i < places.Length && places[i] <= peak.MzOrNs + (ReachInWidths * fwhm); i++)
            {
                intensity[i] += peak.Height * trace.ShapeAt(peak.MzOrNs, (places[i] - peak.MzOrNs) / fwhm);
            }
        }

        return (places, intensity);
    }
}
