using TofCloud.Core.Fragments.Deisotoping;
using TofCloud.Core.Peaks;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Configuration;

namespace TofCloud.Pipeline.Processing;

/// <summary>A survey spectrum's peaks, monoisotopic where its isotopes are resolved.</summary>
/// <param name="Charges">Each peak's charge from its isotope spacing, 0 for unknown; null when isotopes are not resolved.</param>
internal sealed record SurveyIsotopes(ProcessedSpectrum Spectrum, int[]? Charges)
{
    public static SurveyIsotopes Resolve(Spectrum raw, ProcessedSpectrum processed, Settings settings)
    {
        if (raw.Mz.IsEmpty || SurveyDeisotoper.Deisotope(processed.Peaks, settings.Fragments) is not { } found)
        {
            return new SurveyIsotopes(processed, null);
        }

        string note = FormattableString.Invariant(
            $"Isotopes are resolved, so only the {found.Length} monoisotopic peaks among {processed.Peaks.Length} are kept.");
        return new SurveyIsotopes(
            processed with { Peaks = Array.ConvertAll(found, entry => entry.Peak), Notes = [.. processed.Notes, note] },
            Array.ConvertAll(found, entry => entry.Charge));
    }
}
