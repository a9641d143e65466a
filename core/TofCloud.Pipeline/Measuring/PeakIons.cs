using TofCloud.Core.Ionization;
using TofCloud.Pipeline.Processing;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Pipeline.Measuring;

/// <summary>What the peaks table says of one peak's ionization state.</summary>
/// <param name="ParentMz">On the dataset's axis; NaN without a parent.</param>
internal readonly record struct PeakIon(int Charge, int Multimer, double ParentMz, string? Annotation);

/// <summary>Joins what one spectrum says of its peaks' ionization states with what the dataset says.</summary>
internal static class PeakIons
{
    /// <summary>Fills in each peak's columns, once the dataset's consensus is in the model.</summary>
    public static void Describe(PeakRows spectrum, RunModel model, Span<PeakIon> ions)
    {
        SpectrumIons own = spectrum.Ions;
        IReadOnlyList<Adduct> adducts = Adduct.AllWith(own.ExtraAdducts);
        Func<int, double> placeOf = peak =>
            double.IsNaN(spectrum.Aligned[peak].MzOrNs) ? spectrum.Raw[peak].MzOrNs : spectrum.Aligned[peak].MzOrNs;
        (IonState[] states, FeatureIon?[] adopted) = StatesOf(spectrum, model);
        for (int peak = 0; peak < ions.Length; peak++)
        {
            IonState state = states[peak];
            ions[peak] = new PeakIon(
                Math.Max(state.Charge, own.IsotopeChargeOf(peak)),
                state.Multimer,
                state.Parent is { } parent ? spectrum.Aligned[parent].MzOrNs : double.NaN,
                adopted[peak]?.Annotation ?? state.Describe(placeOf, adducts, own.Assignment.IsNegative));
        }
    }

    /// <summary>
    /// Each peak's state. A peak that this spectrum alone could not relate to any other takes its feature's state,
    /// when the spectrum shows the parent too.
    /// </summary>
    public static (IonState[] States, FeatureIon?[] Adopted) StatesOf(PeakRows spectrum, RunModel model)
    {
        IonState[] states = spectrum.Ions.Assignment.States(spectrum.Raw.Length);
        var adopted = new FeatureIon?[states.Length];

        // A peak that others descend from keeps its state, so the two opinions cannot form a circle.
        bool[] isSettled = new bool[states.Length];
        foreach (IonLink link in spectrum.Ions.Assignment.Links)
        {
            isSettled[link.Peak] = true;
            foreach (int source in link.State.Sources)
            {
                isSettled[source] = true;
            }
        }

        Func<int, int> peakOf = feature => Array.IndexOf(spectrum.Features, feature);
        for (int peak = 0; peak < states.Length; peak++)
        {
            if (!isSettled[peak] && model.Ions?.Of(spectrum.Features[peak]) is { } ion && ion.Link.State.Renumber(peakOf) is { } state
                && !(state.IsChargeOrMultimer && states[state.First].IsChargeOrMultimer) && spectrum.Ions.FitsIsotopes(peak, state))
            {
                (states[peak], adopted[peak]) = (state, ion);
            }
        }

        return (states, adopted);
    }
}
