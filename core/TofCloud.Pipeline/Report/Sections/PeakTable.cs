using TofCloud.Core.Fragments;
using TofCloud.Core.Ionization;
using TofCloud.Core.Numerics;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Processing;
using TofCloud.Pipeline.Report.Page;

namespace TofCloud.Pipeline.Report.Sections;

/// <param name="ShortState">For a label, such as <c>2+</c>; null for a singly charged molecule.</param>
/// <param name="State">In full, with the ion that it derives from.</param>
internal sealed record LabelledPeak(Peak Peak, string? ShortState, string? State);

/// <summary>The peaks or fragments of one spectrum, in one form.</summary>
internal static class PeakTable
{
    public static IEnumerable<LabelledPeak> Of(SpectrumResult result)
    {
        if (result.Fragments is { } fragments)
        {
            return fragments.Peaks.Select(Label);
        }

        if (result.Ions is not { } ions)
        {
            return [];
        }

        Peak[] peaks = result.Peaks;
        IReadOnlyList<Adduct> adducts = Adduct.AllWith(ions.ExtraAdducts);
        bool isNegative = ions.Assignment.IsNegative;
        return ions.Assignment.States(peaks.Length).Select((state, peak) =>
        {
            string? byIsotopes = ChargeOf(Math.Abs(ions.IsotopeCharges.ElementAtOrDefault(peak)) * (isNegative ? -1 : 1));
            string? formula = state.Describe(other => peaks[other].MzOrNs, adducts, isNegative);
            return new LabelledPeak(
                peaks[peak],
                ShortNameOf(state, adducts, isNegative) ?? byIsotopes,
                state.Parent is { } parent ? $"{formula} of {Words.Number(peaks[parent].MzOrNs, 1)}" : formula ?? byIsotopes);
        });
    }

    public static string Summary(SpectrumResult result)
    {
        double resolvingPower = Robust.MedianOfFinite(result.Peaks.Select(peak => peak.Mz / peak.Fwhm));
        string resolution = double.IsFinite(resolvingPower) ? $", median resolving power {Words.Number(resolvingPower, 0)}" : "";
        string origin = result.Header.Info.Precursor is { } precursor ? $" of the precursor at m/z {Words.Number(precursor.Mz, 3)}" : "";
        return result.Fragments is { } fragments
            ? $"{Words.Count(fragments.Count, "fragment", "fragments")}{origin}."
            : $"{Words.Count(result.Peaks.Length, "peak", "peaks")}{resolution}.";
    }

    public static int DecimalsFor(IEnumerable<LabelledPeak> peaks) => Words.DecimalsFor(peaks.Select(peak => (double)peak.Peak.Fwhm));

    public static string? ShortNameOf(IonState state, IReadOnlyList<Adduct> adducts, bool isNegative) => state.Kind switch
    {
        IonKind.ChargeState => ChargeOf(isNegative ? -state.Charge : state.Charge),
        IonKind.Multimer => $"{Words.Count(state.Multimer)}M",
        IonKind.Adduct => adducts[state.Order].Term,
        IonKind.Cluster => "cluster",
        _ => null,
    };

    private static LabelledPeak Label(Fragment fragment) => new(
        new Peak { Mz = fragment.Mz, Height = fragment.Intensity, Fwhm = float.NaN, Sigma = float.NaN, Snr = float.NaN, Area = float.NaN },
        ChargeOf(fragment.Charge),
        ChargeOf(fragment.Charge));

    private static string? ChargeOf(int charge) =>
        Math.Abs(charge) > 1 ? $"{Words.Count(Math.Abs(charge))}{(charge > 0 ? '+' : '−')}" : null;
}
