using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Configuration;

namespace TofCloud.Pipeline.Cataloguing;

/// <summary>Settings that are allowed, since stored runs may hold them, but that nobody can have meant.</summary>
internal static class SettingsDoubts
{
    public static IEnumerable<string> Of(Settings settings)
    {
        Tolerance? isotopes = settings.Fragments.IsotopeTolerance;
        if (isotopes is { IsPpm: false, Value: > 0.5 } or { IsPpm: true, Value: > 2000 })
        {
            yield return $"fragments.isotope_tolerance is {isotopes}, but isotopes lie only 1 Da apart, so unrelated peaks are "
                + "taken for isotopes. Check its unit, or leave it out.";
        }
        else if (isotopes is { IsPpm: true, Value: < 0.5 })
        {
            yield return $"fragments.isotope_tolerance is {isotopes}, which is finer than any time-of-flight analyser, so no "
                + "isotopes are found. Check its unit, or leave it out.";
        }
    }
}
