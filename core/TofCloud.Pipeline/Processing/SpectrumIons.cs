using TofCloud.Core.Ionization;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Configuration;

namespace TofCloud.Pipeline.Processing;

/// <summary>The ionization states found within one spectrum.</summary>
/// <param name="IsotopeCharges">Each peak's charge from its isotope spacing, 0 for unknown; empty when isotopes are not resolved.</param>
internal sealed record SpectrumIons(IonAssignment Assignment, int[] IsotopeCharges, IReadOnlyList<Adduct> ExtraAdducts)
    : IStorable<SpectrumIons>
{
    public static SpectrumIons Find(Spectrum raw, SurveyIsotopes isotopes, Settings settings)
    {
        IonAssignment assignment = IonAssigner.Assign(isotopes.Spectrum.Peaks, raw.Info.IsNegativeMode == true, settings.Ionization);
        var ions = new SpectrumIons(assignment, isotopes.Charges ?? [], settings.Ionization.ExtraAdducts);
        IonLink[] links = Array.FindAll(assignment.Links, link => ions.FitsIsotopes(link.Peak, link.State));
        return isotopes.Charges is null ? ions : ions with { Assignment = assignment with { Links = links } };
    }

    public static SpectrumIons ReadFrom(BinaryReader reader) =>
        new(IonAssignment.ReadFrom(reader), reader.ReadArray<int>(), reader.ReadList(from => Adduct.Parse(from.ReadString())));

    public void WriteTo(BinaryWriter writer)
    {
        Assignment.WriteTo(writer);
        writer.WriteArray<int>(IsotopeCharges);
        writer.WriteList(ExtraAdducts, (adduct, to) => to.Write(adduct.ToString()));
    }

    public int IsotopeChargeOf(int peak) => IsotopeCharges.Length > 0 ? Math.Abs(IsotopeCharges[peak]) : 0;

    // A measured isotope spacing outranks a ratio of masses.
    public bool FitsIsotopes(int peak, IonState state) =>
        (IsotopeChargeOf(peak) == 0 || IsotopeChargeOf(peak) == state.Charge)
        && Array.TrueForAll(state.Sources, source => IsotopeChargeOf(source) <= 1);
}
