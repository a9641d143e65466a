using TofCloud.Core.Spectra;
using static System.FormattableString;

namespace TofCloud.Core.Simulation;

internal enum PlantedFault
{
    /// <summary>Each spectrum is 900 ppm off, half of them upwards and half downwards.</summary>
    Calibration,

    /// <summary>Peaks are twice as wide, at the same area.</summary>
    Resolution,

    /// <summary>A tenth of the signal.</summary>
    Sensitivity,

    /// <summary>The converter clips the highest peaks.</summary>
    Saturation,

    /// <summary>Replicates vary three times as much.</summary>
    Repeatability,

    /// <summary>Masses rise by 600 ppm from the first spectrum to the last.</summary>
    Drift,

    /// <summary>The first column of each plate gives a third of the signal, and masses 300 ppm too high.</summary>
    Plate,

    /// <summary>The last spots of the first two people changed places.</summary>
    Swap,
}

/// <summary>Cases and controls in six laboratories. Each measures its own people, three spots each, in random order.</summary>
internal sealed record ConsortiumStudy(int SpectraPerLab = ConsortiumStudy.DefaultSpectraPerLab, int Seed = 1) : IStudy
{
    public const int DefaultSpectraPerLab = 48, Replicates = 3, Ions = 70, ChangedIons = 8;

    private const int PlateColumns = 6, SpotsPerPlate = 48;
    private const double FirstNs = 20_000, LastNs = 50_000;

    // The standard deviations of log intensity.
    private const double PersonSpread = 0.3, LabSpread = 0.15, SpotSpread = 0.15, ReplicateSpread = 0.1;
    private const double LabErrorPpm = 40, SpotErrorPpm = 60;

    private static readonly FlightLaw Law = new(430);
    private static readonly DateTimeOffset FirstDay = new(2024, 3, 4, 9, 0, 0, TimeSpan.Zero);

    private static readonly SimulatedInstrument Nominal = new(new TimeAxis(FirstNs - 1000, 4), 8000, Law, FwhmNs: 26)
    {
        Offset = 300,
        Baseline = 1500,
        Noise = new SimulatedNoise(Sigma: 15, VariancePerCount: 0.2),
    };

    /// <summary>One fault in each laboratory.</summary>
    public static IReadOnlyList<(int Lab, PlantedFault Fault)> UsualFaults { get; } =
    [
        (0, PlantedFault.Swap), (1, PlantedFault.Calibration), (2, PlantedFault.Resolution),
        (3, PlantedFault.Sensitivity), (4, PlantedFault.Drift), (5, PlantedFault.Plate),
    ];

    public IReadOnlyList<string> Labs { get; } = ["lab1", "lab2", "lab3", "lab4", "lab5", "lab6"];

    public int Count => Labs.Count * SpectraPerLab;

    public IReadOnlyList<(int Lab, PlantedFault Fault)> Faults { get; init; } = [];

    /// <summary>How much higher the changed ions are in cases.</summary>
    public double Fold { get; init; } = 2;

    private int PeoplePerLab => (SpectraPerLab + Replicates - 1) / Replicates;

    public static bool IsChanged(int ion) => ion % (Ions / ChangedIons) == 4 && ion / (Ions / ChangedIons) < ChangedIons;

    /// <summary>
    /// The person that the sheet names for a spectrum, and their group. Cases are 25 to 75 % of a laboratory, and half of all.
    /// </summary>
    public (string Sample, string Group) LabelOf(int index)
    {
        (int lab, int spot) = Math.DivRem(index, SpectraPerLab);
        int person = spot / Replicates;
        return (Invariant($"p{(lab * PeoplePerLab) + person + 1:000}"), IsCase(lab, person) ? "case" : "control");
    }

    public bool IsSwapped(int index) => Has(index / SpectraPerLab, PlantedFault.Swap)
        && SpectraPerLab >= 2 * Replicates && index % SpectraPerLab is Replicates - 1 or (2 * Replicates) - 1;

    public SimulatedSpectrum Generate(int index)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, Count);
        (int lab, int spot) = Math.DivRem(index, SpectraPerLab);
        int person = IsSwapped(index) ? 1 - (spot / Replicates) : spot / Replicates;
        SeededRandom ofStudy = new(Seed, -1), ofLab = new(Seed, -2 - lab), ofPerson = new(~Seed, (lab * PeoplePerLab) + person);
        var random = new SeededRandom(Seed, index);

        double progress = random.Uniform();
        bool isBadSpot = Has(lab, PlantedFault.Plate) && spot % PlateColumns == 0;
        double errorPpm = (LabErrorPpm * ofLab.Normal()) + (SpotErrorPpm * random.Normal()) + (isBadSpot ? 300 : 0)
            + (Has(lab, PlantedFault.Calibration) ? ((spot + (spot / PlateColumns)) % 2 == 0 ? 900 : -900) : 0)
            + (Has(lab, PlantedFault.Drift) ? 600 * (progress - 0.5) : 0);
        double scale = Math.Sqrt(1 + (1e-6 * errorPpm)), width = Has(lab, PlantedFault.Resolution) ? 2 : 1;
        double gain = ofLab.LogNormal(SpotSpread) * random.LogNormal(SpotSpread) / width
            / (Has(lab, PlantedFault.Sensitivity) ? 10 : 1) / (isBadSpot ? 3 : 1);
        double spread = ReplicateSpread * (Has(lab, PlantedFault.Repeatability) ? 3 : 1);
        SimulatedInstrument instrument =
            Nominal with { FwhmNs = width * Nominal.FwhmNs, FullScale = Has(lab, PlantedFault.Saturation) ? 4095 : null };

        var peaks = new TruePeak[Ions];
        for (int ion = 0; ion < Ions; ion++)
        {
            double idealNs = double.Lerp(FirstNs, LastNs, (ion + ofStudy.Uniform(0.2, 0.8)) / Ions), timeNs = scale * idealNs;
            double height = 400 * Math.Pow(15, ofStudy.Uniform()) * gain * (IsChanged(ion) && IsCase(lab, person) ? Fold : 1)
                * ofLab.LogNormal(LabSpread) * ofPerson.LogNormal(PersonSpread) * random.LogNormal(spread);
            string name = Invariant($"{(IsChanged(ion) ? "changed" : "ion")}{ion + 1}");
            double boundPpm = 2e6 * instrument.BoundNs(timeNs, height) / timeNs;
            peaks[ion] = new TruePeak(name, Law.MzAt(idealNs), Law.MzAt(timeNs), timeNs, height, instrument.FwhmNs, boundPpm);
        }

        Spectrum spectrum = instrument.Render(peaks.Select(peak => (peak.TimeNs, peak.Height)), random, InfoOf(lab, spot, progress));
        string file = Invariant($"{LabelOf(index).Sample}_{(spot % Replicates) + 1}");
        return new SimulatedSpectrum(Labs[lab], file, spectrum, peaks, OffsetNs: 0, scale, IsSplit: false);
    }

    private bool Has(int lab, PlantedFault fault) => Faults.Contains((lab, fault));

    // Cases are spread evenly over a laboratory's plates.
    private static bool IsCase(int lab, int person)
    {
        int eighths = lab switch { 0 => 2, 1 => 6, 2 => 3, 3 => 5, _ => 4 };
        return (person + 1L) * eighths / 8 > (long)person * eighths / 8;
    }

    private SpectrumInfo InfoOf(int lab, int spot, double progress) => new()
    {
        Instrument = $"simulated, {Labs[lab]}",
        Shots = 200,
        Plate = Invariant($"{Labs[lab]}-plate{(spot / SpotsPerPlate) + 1}"),
        Spot = Invariant($"{(char)('A' + (spot % SpotsPerPlate / PlateColumns))}{(spot % PlateColumns) + 1}"),
        AcquiredAt = FirstDay.AddDays(lab).AddSeconds(Math.Round(progress * 120 * SpectraPerLab)),
    };
}
