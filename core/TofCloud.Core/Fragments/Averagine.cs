namespace TofCloud.Core.Fragments;

/// <summary>
/// The isotopes of an average peptide (Senko, Beu and McLafferty, J Am Soc Mass Spectrom 6:229, 1995). Heavy atoms are
/// rare, so the numbers that add one and two daltons are Poisson, and the pattern needs no table.
/// </summary>
internal static class Averagine
{
    // Atoms in one residue, and its monoisotopic mass.
    private const double C = 4.9384, H = 7.7583, N = 1.3577, O = 1.4773, S = 0.0417;
    private const double ResidueDa = 111.0543;

    // Each atom's number times the natural abundance of its heavy isotope, relative to the light one.
    private const double PlusOnePerDa = ((C * 0.010816) + (H * 0.000115) + (N * 0.003653) + (O * 0.000381) + (S * 0.007896)) / ResidueDa;
    private const double PlusTwoPerDa = ((O * 0.002055) + (S * 0.044742)) / ResidueDa;

    /// <summary>
    /// The abundance of an isotope from those of the two before it. The monoisotopic peak is isotope 0, with abundance 1.
    /// </summary>
    public static double Next(double massDa, int isotope, double previous, double beforePrevious) =>
        massDa * ((PlusOnePerDa * previous) + (2 * PlusTwoPerDa * beforePrevious)) / isotope;
}
