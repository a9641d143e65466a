using TofCloud.Core.Ionization;
using TofCloud.Core.Simulation;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Tests.Ionization;

public class ConsensusTests
{
    private static readonly IonLink Doubly = new(0, new IonState(IonKind.ChargeState, 2, 1), 0.9f);
    private static readonly IonLink Dimer = new(1, new IonState(IonKind.Multimer, 2, 0), 0.9f);

    [Fact]
    public void The_majority_settles_which_of_two_features_is_the_parent()
    {
        FeatureLink link =
            Assert.Single(CensusOf(Enumerable.Range(0, 20), i => i < 14 ? [Doubly] : [Dimer], areRelated: true).Settle(minConfidence: 0));

        Assert.Equal((0, Doubly.State, 0.7), (link.Feature, link.State, link.Agreement));
    }

    [Fact]
    public void Correlated_intensities_raise_the_confidence_and_unrelated_ones_lower_it()
    {
        FeatureLink LinkOf(bool areRelated) =>
            Assert.Single(CensusOf(Enumerable.Range(0, 100), i => i % 2 == 0 ? [Doubly] : [], areRelated).Settle(0));

        Assert.InRange(LinkOf(areRelated: true).Correlation.Value, 0.9, 1);
        Assert.InRange(LinkOf(areRelated: true).Confidence, 0.7, 0.9);
        Assert.InRange(LinkOf(areRelated: false).Confidence, 0.1, 0.4);
    }

    [Fact]
    public void Chunks_merge_to_the_same_result_in_any_order()
    {
        IonLink[] LinksOf(int i) => i % 5 == 0 ? [Dimer] : [Doubly];
        using var stream = new MemoryStream();
        CensusOf(Enumerable.Range(13, 17), LinksOf, areRelated: true).WriteTo(new BinaryWriter(stream));
        stream.Position = 0;

        IonCensus merged = IonCensus.ReadFrom(new BinaryReader(stream));
        merged.Merge(CensusOf(Enumerable.Range(0, 13), LinksOf, areRelated: true));

        Assert.Equal(CensusOf(Enumerable.Range(0, 30), LinksOf, areRelated: true).Settle(0.5), merged.Settle(0.5));
        Assert.Single(merged.Settle(0.5));
    }

    [Fact]
    public void Folding_keeps_the_total_or_leaves_states_out()
    {
        // A's 2+, A, B, the 2+ of A+B, and A+B.
        IonState[] states =
            [new(IonKind.ChargeState, 2, 1), default, default, new(IonKind.ChargeState, 2, 4), new(IonKind.Cluster, 2, 1, 2)];
        var summed = new MolecularFold(states, MolecularStates.Sum);

        Assert.Equal([1, 2], summed.Molecules);
        Assert.Equal([115f, 205f], summed.Apply([10, 100, 200, 2, 8]));
        Assert.Equal([105f, float.NaN], summed.Apply([float.NaN, 100, float.NaN, 2, 8]));
        Assert.Equal([100f, 200f], new MolecularFold(states, MolecularStates.Omit).Apply([10, 100, 200, 2, 8]));
    }

    private static IonCensus CensusOf(IEnumerable<int> spectra, Func<int, IonLink[]> linksOf, bool areRelated)
    {
        var census = new IonCensus(3);
        foreach (int spectrum in spectra)
        {
            var random = new SeededRandom(1, spectrum);
            double parent = 100 * random.LogNormal(0.5), spot = random.LogNormal(1);
            double[] areas = [areRelated ? 0.3 * parent * random.LogNormal(0.1) : 30 * random.LogNormal(0.5), parent, 10_000];
            census.Add([.. areas.Select(area => new Peak { Area = (float)(spot * area) })], [0, 1, 2], linksOf(spectrum));
        }

        return census;
    }
}
