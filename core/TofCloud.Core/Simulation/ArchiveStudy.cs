using System.Globalization;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Simulation;

/// <summary>
/// The archive of three routine laboratories: many species of bacteria, a few of them common and most of them rare. Species of one
/// genus share a third of their ions, and some have a sister that shares two thirds. Every spectrum has its own calibration error.
/// </summary>
internal sealed class ArchiveStudy : IStudy
{
    public const int DefaultSpectraPerLab = 2000, SpectraPerSpecies = 20;

    private const int IonsPerSpecies = 70;
    private const double LowMz = 2000, HighMz = 14_000, StepNs = 4, NoiseCounts = 10;

    /// <summary>The share of the spectra falls as this power of a species's rank, so that the rarest have one or two.</summary>
    private const double TailPower = 1.2;

    private const double NewGenusChance = 0.3, SisterChance = 0.1, GenusShare = 1.0 / 3, SisterShare = 2.0 / 3;

    /// <summary>Two ions of one species are at least this many widths apart, so that the truth about each is plain.</summary>
    private const double ClearanceWidths = 2;

    private const double JitterNs = 6, ScaleSpread = 1.5e-4, IonSpread = 0.35, SpotSpread = 0.3, Dropout = 0.05;

    private static readonly FlightLaw Law = new(435);

    private static readonly (string Name, double OffsetNs, double Scale, double FwhmNs)[] Sites =
        [("lab1", 0, 1, 20), ("lab2", 25, 1.0004, 22), ("lab3", -30, 0.9997, 25)];

    private readonly int seed;
    private readonly List<SpeciesIon[]> species = [];
    private readonly int[] speciesOfSpectrum;

    public ArchiveStudy(int spectraPerLab = DefaultSpectraPerLab, int seed = 1)
    {
        this.seed = seed;
        var random = new SeededRandom(seed, stream: -1);
        int count = Sites.Length * spectraPerLab, kinds = Math.Max(1, count / SpectraPerSpecies);
        while (species.Count < kinds)
        {
            double draw = species.Count == 0 ? 0 : random.Uniform();
            double shared = draw < NewGenusChance ? 0 : draw < NewGenusChance + SisterChance ? SisterShare : GenusShare;
            species.Add(DrawSpecies(species.Count == 0 ? [] : species[^1][..(int)(shared * IonsPerSpecies)], random));
        }

        // Each rank gets its exact share of the spectra. Ranks are then dealt to species, and spectra to laboratories, at random.
        int[] byRank = [.. Enumerable.Range(0, kinds).OrderBy(_ => random.Uniform())];
        double sum = 0;
        double[] upTo = [.. Enumerable.Range(1, kinds).Select(rank => sum += Math.Pow(rank, -TailPower))];
        int RankOf(int spectrum) => Array.BinarySearch(upTo, (spectrum + 0.5) * sum / count) is var at && at < 0 ? ~at : at;
        speciesOfSpectrum = [.. Enumerable.Range(0, count).OrderBy(_ => random.Uniform()).Select(i => byRank[RankOf(i)])];
    }

    public IReadOnlyList<string> Labs { get; } = [.. Sites.Select(site => site.Name)];

    public int Count => speciesOfSpectrum.Length;

    public int SpeciesOf(int index) => speciesOfSpectrum[index];

    public SimulatedSpectrum Generate(int index)
    {
        (int lab, int number) = Math.DivRem(index, Count / Sites.Length);
        SimulatedInstrument instrument = InstrumentOf(Sites[lab].FwhmNs);
        var random = new SeededRandom(seed, index);
        double offsetNs = Sites[lab].OffsetNs + (JitterNs * random.Normal()), scale = Sites[lab].Scale + (ScaleSpread * random.Normal());
        double spot = random.LogNormal(SpotSpread);

        TruePeak PeakOf(SpeciesIon ion)
        {
            double timeNs = offsetNs + (scale * Law.NsAt(ion.Mz)), height = spot * ion.Height * random.LogNormal(IonSpread);
            double boundPpm = 2e6 * instrument.BoundNs(timeNs, height) / Law.NsAt(ion.Mz);
            string name = string.Create(CultureInfo.InvariantCulture, $"{ion.Mz:0.000}");
            return new TruePeak(name, ion.Mz, Law.MzAt(timeNs), timeNs, height, instrument.FwhmNsAt(timeNs), boundPpm);
        }

        TruePeak[] peaks = [.. species[SpeciesOf(index)].OrderBy(ion => ion.Mz).Where(_ => random.Uniform() > Dropout).Select(PeakOf)];
        var info = new SpectrumInfo { Instrument = $"simulated, {Labs[lab]}", Shots = 240 };
        Spectrum spectrum = instrument.Render(peaks.Select(peak => (peak.TimeNs, peak.Height)), random, info);
        string name = string.Create(CultureInfo.InvariantCulture, $"isolate{number + 1:00000}-species{SpeciesOf(index) + 1:000}");
        return new SimulatedSpectrum(Labs[lab], name, spectrum, peaks, offsetNs, scale, IsSplit: false);
    }

    private static SimulatedInstrument InstrumentOf(double fwhmNs)
    {
        double firstNs = Math.Round(Law.NsAt(0.97 * LowMz));
        return new SimulatedInstrument(new TimeAxis(firstNs, StepNs), (int)((Law.NsAt(1.03 * HighMz) - firstNs) / StepNs), Law, fwhmNs)
        {
            FocusEndNs = 45_000,
            Baseline = 600,
            Noise = new SimulatedNoise(NoiseCounts, VariancePerCount: 0.1),
        };
    }

    private static SpeciesIon[] DrawSpecies(SpeciesIon[] inherited, SeededRandom random)
    {
        SimulatedInstrument broadest = InstrumentOf(Sites.Max(site => site.FwhmNs));
        List<SpeciesIon> ions = [.. inherited.Select(ion => ion with { Height = ion.Height * random.LogNormal(IonSpread) })];
        while (ions.Count < IonsPerSpecies)
        {
            double mz = LowMz * Math.Pow(HighMz / LowMz, random.Uniform()), clearanceNs = ClearanceWidths * broadest.FwhmNsAt(Law.NsAt(mz));
            if (ions.TrueForAll(ion => Math.Abs(Law.NsAt(ion.Mz) - Law.NsAt(mz)) > clearanceNs))
            {
                ions.Add(new SpeciesIon(mz, 15 * NoiseCounts * random.LogNormal(1.1)));
            }
        }

        return [.. ions];
    }

    private sealed record SpeciesIon(double Mz, double Height);
}
