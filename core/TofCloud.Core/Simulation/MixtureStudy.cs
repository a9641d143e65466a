using System.Globalization;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Simulation;

/// <summary>
/// The seven-protein standard of Malyarenko et al., Rapid Commun. Mass Spectrom. 24, 138 (2010), over 2-100 kDa, with
/// charge states, dimers and mixed clusters. Each laboratory's clock has a delay error that its calibration ignores.
/// </summary>
internal sealed record MixtureStudy(int SpectraPerLab = MixtureStudy.DefaultSpectraPerLab, int Seed = 1) : IStudy
{
    public const int DefaultSpectraPerLab = 4;

    private const double LowMz = 2000, HighMz = 100_000, StepNs = 2;
    private const double JitterNs = 4, ScaleSpread = 1e-4, ProteinSpread = 0.2, StateSpread = 0.15;

    // Heights, and the areas of the states as shares of the 1+ ion's, resemble the authors' spectrum.
    private static readonly Protein[] Proteins =
    [
        new("insulin", 5734.52, 10_000, Double: 0.08, Triple: 0, Dimer: 0.06),
        new("ubiquitin", 8565.76, 30_000, Double: 0.1, Triple: 0, Dimer: 0.06),
        new("cytochrome c", 12360.97, 25_000, Double: 0.15, Triple: 0.02, Dimer: 0.06),
        new("apomyoglobin", 16952.31, 17_000, Double: 0.3, Triple: 0, Dimer: 0.08),
        new("trypsinogen", 23982, 2500, Double: 0.3, Triple: 0, Dimer: 0.08),
        new("protein A", 44613, 1200, Double: 0.5, Triple: 0.1, Dimer: 0.1),
        new("serum albumin", 66431, 1000, Double: 0.9, Triple: 0.15, Dimer: 0),
    ];

    private static readonly (int First, int Second, double Height)[] Clusters = [(1, 2, 1000), (1, 3, 800), (2, 3, 1400)];

    /// <summary>The flight law of the authors' instrument.</summary>
    public static FlightLaw TrueLaw { get; } = new(870);

    /// <summary>Each laboratory's delay error: the paper's range, with either sign.</summary>
    public IReadOnlyList<double> DelaysNs { get; init; } = [400, -1100, 730, -400, 1100, -730];

    public IReadOnlyList<string> Labs => [.. DelaysNs.Select((_, lab) => string.Create(CultureInfo.InvariantCulture, $"lab{lab + 1}"))];

    public int Count => DelaysNs.Count * SpectraPerLab;

    private static int Samples => (int)((TrueLaw.NsAt(HighMz) - TrueLaw.NsAt(LowMz)) / StepNs);

    private static SimulatedInstrument Instrument { get; } =
        new(new TimeAxis(Math.Round(TrueLaw.NsAt(LowMz)), StepNs), Samples, TrueLaw, FwhmNs: 90)
        {
            Shape = new SimulatedShape(0.3, 0.3),
            FocusEndNs = 85_000,
            Offset = 2000,
            Baseline = 5000,
            BaselineDecayNs = 30_000,
            Noise = new SimulatedNoise(Sigma: 40, NoiseColour.Correlated, VariancePerCount: 0.5, Correlation: 0.5),
        };

    public SimulatedSpectrum Generate(int index)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, Count);
        (int lab, int replicate) = Math.DivRem(index, SpectraPerLab);
        var random = new SeededRandom(Seed, index);
        double offsetNs = DelaysNs[lab] + (JitterNs * random.Normal());
        double scale = 1 + (ScaleSpread * random.Normal());

        TruePeak Ion(string name, double mz, double height)
        {
            double timeNs = offsetNs + (scale * TrueLaw.NsAt(mz));
            double boundPpm = 2e6 * Instrument.BoundNs(timeNs, height) / TrueLaw.NsAt(mz);
            return new TruePeak(name, mz, TrueLaw.MzAt(timeNs), timeNs, height, Instrument.FwhmNsAt(timeNs), boundPpm);
        }

        List<TruePeak> peaks = [];
        foreach (Protein protein in Proteins)
        {
            TruePeak parent = Ion(protein.Name, protein.Mz, protein.Height * random.LogNormal(ProteinSpread));
            peaks.Add(parent);
            foreach ((string state, int charge, int multimer, double share) in protein.States.Where(state => state.Share > 0))
            {
                double mz = ((multimer * (protein.Mz - Constants.ProtonDa)) + (charge * Constants.ProtonDa)) / charge;
                double fwhmNs = Instrument.FwhmNsAt(TrueLaw.NsAt(mz));
                double height = share * random.LogNormal(StateSpread) * parent.Height * parent.FwhmNs / fwhmNs;
                peaks.Add(Ion($"{protein.Name} {state}", mz, height) with { Charge = charge, Multimer = multimer, ParentMz = protein.Mz });
            }
        }

        foreach ((int first, int second, double height) in Clusters)
        {
            (Protein a, Protein b) = (Proteins[first], Proteins[second]);
            peaks.Add(Ion($"{a.Name} + {b.Name}", a.Mz + b.Mz - Constants.ProtonDa, height * random.LogNormal(ProteinSpread)));
        }

        TruePeak[] rising = [.. peaks.OrderBy(peak => peak.Mz)];
        var info = new SpectrumInfo { Instrument = $"simulated, {Labs[lab]}", Shots = 1000 };
        Spectrum spectrum = Instrument.Render(rising.Select(peak => (peak.TimeNs, peak.Height)), random, info);
        string name = string.Create(CultureInfo.InvariantCulture, $"standard{replicate + 1:000}");
        return new SimulatedSpectrum(Labs[lab], name, spectrum, rising, offsetNs, scale, IsSplit: false);
    }

    private sealed record Protein(string Name, double Mz, double Height, double Double, double Triple, double Dimer)
    {
        public (string Name, int Charge, int Multimer, double Share)[] States =>
            [("2+", 2, 1, Double), ("3+", 3, 1, Triple), ("dimer", 1, 2, Dimer)];
    }
}
