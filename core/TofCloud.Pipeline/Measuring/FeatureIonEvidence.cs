using TofCloud.Core.Ionization;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Pipeline.Measuring;

/// <summary>What spectra say about the features' ionization states. Mergeable, and of bounded size.</summary>
/// <param name="Polarity">Spectra of positive ions, less those of negative ones.</param>
internal sealed record FeatureIonEvidence(IonCensus Census, int Polarity) : IStorable<FeatureIonEvidence>
{
    /// <summary>From one chunk.</summary>
    public static FeatureIonEvidence Of(RunModel model, IReadOnlyList<PeakRows> spectra)
    {
        var census = new IonCensus(model.FeatureNames.Length);
        foreach (PeakRows spectrum in spectra)
        {
            census.Add(spectrum.Raw, spectrum.Features, spectrum.Ions.Assignment.Links);
        }

        return new FeatureIonEvidence(census, spectra.Sum(spectrum => spectrum.Ions.Assignment.IsNegative ? -1 : 1));
    }

    public static FeatureIonEvidence ReadFrom(BinaryReader reader) => new(IonCensus.ReadFrom(reader), reader.ReadInt32());

    public void WriteTo(BinaryWriter writer)
    {
        Census.WriteTo(writer);
        writer.Write(Polarity);
    }

    /// <summary>Adds to this census, and does not copy it.</summary>
    public FeatureIonEvidence Merge(FeatureIonEvidence other)
    {
        Census.Merge(other.Census);
        return this with { Polarity = Polarity + other.Polarity };
    }

    public FeatureIons Settle(RunModel model, Settings settings)
    {
        IReadOnlyList<Adduct> adducts = Adduct.AllWith(settings.Ionization.ExtraAdducts);
        var ions = new FeatureIon?[model.FeatureNames.Length];
        foreach (FeatureLink link in Census.Settle(settings.Molecules.MinConfidence))
        {
            string annotation = link.State.Describe(feature => model.Features.MzOrNs[feature], adducts, isNegative: Polarity < 0)!;
            ions[link.Feature] = new FeatureIon(link, annotation);
        }

        return new FeatureIons(ions);
    }
}
