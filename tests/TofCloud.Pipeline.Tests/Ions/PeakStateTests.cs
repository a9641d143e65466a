using TofCloud.Core.Alignment;
using TofCloud.Core.Ionization;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Measuring;
using TofCloud.Pipeline.Processing;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Pipeline.Tests.Ions;

/// <summary>How the dataset's verdict, that feature 0 is the 2+ ion of feature 1, reaches a spectrum's peaks.</summary>
public class PeakStateTests
{
    private static readonly PeakIon Molecule = new(1, 1, double.NaN, null);

    private static readonly RunModel Model = new()
    {
        Alignment = AlignmentModel.Fit([], new AlignmentSettings()),
        Ions = new FeatureIons(
            [new FeatureIon(new FeatureLink(0, new IonState(IonKind.ChargeState, 2, 1), 0.9, 0.9, null), "[M+2H]2+"), null]),
    };

    [Fact]
    public void An_unassigned_peak_takes_its_features_state() =>
        Assert.Equal([new PeakIon(2, 1, 8000, "[M+2H]2+"), Molecule], Describe([0, 1], [], []));

    [Fact]
    public void Not_when_the_spectrum_lacks_the_parent() => Assert.Equal([Molecule, Molecule], Describe([0, -1], [], []));

    [Fact]
    public void Not_when_its_isotopes_show_another_charge() =>
        Assert.Equal([Molecule with { Charge = 3 }, Molecule], Describe([0, 1], [], [3, 1]));

    [Fact]
    public void Not_when_the_spectrum_has_a_verdict_of_its_own()
    {
        IonLink dimer = new(1, new IonState(IonKind.Multimer, 2, 0), 0.8f);
        Assert.Equal([Molecule, new PeakIon(1, 2, 4000.5, "[2M+H]+")], Describe([0, 1], [dimer], []));
    }

    private static PeakIon[] Describe(int[] features, IonLink[] links, int[] isotopeCharges)
    {
        double[] mzs = [4000.5, 8000];
        var spectrum = new PeakRows(
            "lab/a", "lab", [.. mzs.Select(mz => new Peak { Mz = mz })], [.. mzs.Select(mz => new AlignedPeak(mz, 1, 1, 1))], features,
            new SpectrumIons(IonAssignment.None with { Links = links }, isotopeCharges, []));
        var ions = new PeakIon[mzs.Length];
        PeakIons.Describe(spectrum, Model, ions);
        return ions;
    }
}
