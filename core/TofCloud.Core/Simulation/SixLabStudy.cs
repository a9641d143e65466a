using System.Globalization;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Simulation;

/// <summary>
/// Replicates of one serum pool in six laboratories, after Tracy et al., Proteomics 8, 1530 (2008).
/// The laboratories follow one another: spectrum i belongs to laboratory i / SpectraPerLab.
/// </summary>
internal sealed record SixLabStudy(int SpectraPerLab = SixLabStudy.PaperSpectraPerLab, int Seed = 1) : IStudy
{
    public const int PaperSpectraPerLab = 96;

    /// <summary>The paper's unit of time.</summary>
    public const double CountNs = 4;

    /// <summary>
    /// A peak's Cramér-Rao bound as a share of its CV in table 2. The paper's fit used only the top half of
    /// each peak, so its CVs lie above the bound.
    /// </summary>
    public const double BoundShareOfPaperCv = 0.75;

    // The largest shift, 62 counts, is "8 times the FWHM" (section 2.2).
    private const double FwhmCounts = 8;
    private const double FirstCount = 4000, RecordCounts = 9000;
    private const double AnchorMz = 7773, AnchorCounts = 9621;

    // Section 3.1: whole counts of jitter, at most 12, and scale errors within 0.05 %.
    private const double JitterCounts = 3, MaxJitterCounts = 12, ScaleSpread = 2e-4, MaxScaleError = 5e-4;

    // The appendix: in 54 of 96 spectra, 90 of 200 shots start 12 counts late.
    private const int SplitSpectra = 54;
    private const double LateShotShare = 90.0 / 200, SplitCounts = 12;

    // Figures 2 and 3: Lab 6's two dates lie at -20 and +32 counts, and differ in scale by 0.7 %.
    // One spectrum in twelve on the second date gives the mean of table 1.
    private const double SecondDateCounts = 32, SecondDateDilation = 0.007;
    private const int SecondDateOneIn = 12;

    private const double SpotSpread = 0.1, PeakSpread = 0.08;
    private const int SplitLab = 1, FastLab = 3, TwoDateLab = 5;

    // Table 1's displacement at m/z 7773. The paper gives only the size of the laboratories' scale errors, 0.1 %.
    private static readonly (double Counts, double ScaleError)[] LabErrors =
        [(-0.01, 0), (34.46, 8e-4), (-42.20, -1e-3), (5.85, 3e-4), (50.15, 1e-3), (-20, -6e-4)];

    private static readonly DateTimeOffset FirstDay = new(2004, 3, 1, 9, 0, 0, TimeSpan.Zero);

    /// <summary>Table 2's masses below 7,773 do not follow its times, so the times and that one mass define the law.</summary>
    public static FlightLaw TrueLaw { get; } = new(AnchorCounts * CountNs / Math.Sqrt(AnchorMz));

    /// <summary>Table 2.</summary>
    public static IReadOnlyList<(double Counts, double PaperCvPpm)> PaperPeaks { get; } =
    [
        (6879, 94), (7155, 81), (7983, 90), (8395, 65), (8540, 110), (9621, 54), (9663, 202),
        (9719, 84), (9748, 99), (9850, 111), (10124, 84), (10316, 84), (10518, 67),
    ];

    public IReadOnlyList<string> Labs { get; } = ["lab1", "lab2", "lab3", "lab4", "lab5", "lab6"];

    public int Count => Labs.Count * SpectraPerLab;

    /// <summary>
    /// Whether each laboratory calibrated itself, once, on its first date. Otherwise all files carry one nominal
    /// calibration, and the displacements of table 1 show in m/z too.
    /// </summary>
    public bool HasOwnCalibrations { get; init; }

    private static SimulatedInstrument Nominal { get; } =
        new(new TimeAxis(FirstCount * CountNs, CountNs), (int)RecordCounts, TrueLaw, FwhmCounts * CountNs)
        {
            Offset = 300,
            Baseline = 1500,
            BaselineDecayNs = 8000,
            Noise = new SimulatedNoise(Sigma: 15, VariancePerCount: 0.2),
        };

    private static double[] Heights { get; } =
        [.. PaperPeaks.Select(peak => HeightFor(peak.Counts * CountNs, BoundShareOfPaperCv * peak.PaperCvPpm))];

    public SimulatedSpectrum Generate(int index)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, Count);
        (int lab, int replicate) = Math.DivRem(index, SpectraPerLab);
        var random = new SeededRandom(Seed, index);
        bool isSecondDate = lab == TwoDateLab && replicate > 0 && replicate >= SpectraPerLab - Math.Max(1, SpectraPerLab / SecondDateOneIn);
        long SplitAmong(long spectra) => spectra * SplitSpectra / PaperSpectraPerLab;
        bool isSplit = lab == SplitLab && SplitAmong(replicate + 1L) > SplitAmong(replicate);

        (double counts, double scaleError) = LabErrors[lab];
        SimulatedInstrument instrument = InstrumentOf(lab);
        (double offsetNs, double scale) = isSecondDate
            ? TimingOf(SecondDateCounts, scaleError + SecondDateDilation)
            : TimingOf(counts, scaleError);
        offsetNs += CountNs * Math.Clamp(Math.Round(JitterCounts * random.Normal()), -MaxJitterCounts, MaxJitterCounts);
        scale += Math.Clamp(ScaleSpread * random.Normal(), -MaxScaleError, MaxScaleError);

        double spot = random.LogNormal(SpotSpread);
        var peaks = new TruePeak[PaperPeaks.Count];
        for (int i = 0; i < peaks.Length; i++)
        {
            double idealNs = PaperPeaks[i].Counts * CountNs;
            double timeNs = offsetNs + (scale * idealNs);
            double height = Heights[i] * spot * random.LogNormal(PeakSpread);
            peaks[i] = new TruePeak(
                string.Create(CultureInfo.InvariantCulture, $"t{PaperPeaks[i].Counts}"),
                TrueLaw.MzAt(idealNs), instrument.Calibration!.Value.MzAt(timeNs),
                timeNs, height, instrument.FwhmNs, 2e6 * instrument.BoundNs(timeNs, height) / (scale * idealNs));
        }

        static (double, double)[] Parts(TruePeak peak) =>
            [(peak.TimeNs, peak.Height * (1 - LateShotShare)), (peak.TimeNs + (SplitCounts * CountNs), peak.Height * LateShotShare)];
        IEnumerable<(double, double)> drawn = isSplit ? peaks.SelectMany(Parts) : peaks.Select(peak => (peak.TimeNs, peak.Height));
        string name = string.Create(CultureInfo.InvariantCulture, $"qc{replicate + 1:000}");
        var info = new SpectrumInfo
        {
            Instrument = $"simulated, {Labs[lab]}",
            Shots = 200,
            AcquiredAt = FirstDay.AddDays(lab).AddMonths(isSecondDate ? 3 : 0).AddMinutes(replicate),
        };
        return new SimulatedSpectrum(Labs[lab], name, instrument.Render(drawn, random, info), peaks, offsetNs, scale, isSplit);
    }

    private static (double OffsetNs, double Scale) TimingOf(double displacementCounts, double scaleError) =>
        (CountNs * (displacementCounts - (scaleError * AnchorCounts)), 1 + scaleError);

    // The noise grows with the signal, so the bound is not quite inverse to the height.
    private static double HeightFor(double timeNs, double boundPpm)
    {
        double height = 100;
        for (int pass = 0; pass < 5; pass++)
        {
            height *= 2e6 * Nominal.BoundNs(timeNs, height) / timeNs / boundPpm;
        }

        return height;
    }

    private SimulatedInstrument InstrumentOf(int lab)
    {
        int rate = lab == FastLab ? 2 : 1;
        (double offsetNs, double scale) = TimingOf(LabErrors[lab].Counts, LabErrors[lab].ScaleError);
        return Nominal with
        {
            Clock = Nominal.Clock with { StepNs = CountNs / rate },
            Points = Nominal.Points * rate,
            Calibration = HasOwnCalibrations ? new FlightLaw(scale * TrueLaw.NsPerRootMz, offsetNs) : TrueLaw,
        };
    }
}
