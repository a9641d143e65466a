using TofCloud.Core.Ionization;

namespace TofCloud.Pipeline.Runs;

internal sealed record FeatureIon(FeatureLink Link, string Annotation);

/// <summary>Each feature's ionization state, settled across the dataset. Published in model.json.</summary>
/// <param name="Features">Null for a molecule in its own right.</param>
internal sealed record FeatureIons(FeatureIon?[] Features)
{
    /// <param name="feature">May be -1, for no feature.</param>
    public FeatureIon? Of(int feature) => feature >= 0 ? Features[feature] : null;

    /// <summary>The singly charged monomer that a feature descends from, which may be itself.</summary>
    public int MoleculeOf(int feature) => Features[feature]?.Link.State.Parent is { } parent ? MoleculeOf(parent) : feature;

    public MolecularFold Fold(MolecularStates mode) => new([.. Features.Select(ion => ion?.Link.State ?? default)], mode);
}
