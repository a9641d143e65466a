using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Peaks;
using TofCloud.Core.Peaks.Settings;
using TofCloud.Core.Simulation;

namespace TofCloud.Core.Tests.Alignment;

/// <summary>Raw replicates of 40 ions. Each odd ion has an unresolved companion whose share varies from spectrum to spectrum.</summary>
internal sealed record BlendedStudy(double CompanionShare)
{
    public const double FwhmNs = 12;

    public static readonly FlightLaw Law = new(435);
    private static readonly SimulatedInstrument Instrument = new(new(19_000, 1), 24_000, Law, FwhmNs) { Noise = new(10) };

    public static double[] TimesNs { get; } = [.. Enumerable.Range(0, 40).Select(k => 20_000 + (550 * k) + (97 * k * k % 330.0))];

    /// <summary>How far an ion truly lies from its usual time in a spectrum, in widths.</summary>
    public Func<int, int, double> Displacement { get; init; } = (spectrum, ion) => 0;

    /// <summary>Further peaks of a spectrum.</summary>
    public Func<int, IEnumerable<(double TimeNs, double Height)>> Strangers { get; init; } = spectrum => [];

    /// <summary>The aligned place of an ion in each spectrum, in widths from its usual time.</summary>
    public static double[] PlacesOf(AlignedDataset run, int ion) =>
        [.. run.Peaks.Select(peaks => peaks.Select(peak => (Law.NsAt(peak.MzOrNs) - TimesNs[ion]) / FwhmNs).MinBy(Math.Abs))];

    public List<PeakList> Measure(int count, int seed) =>
        [.. Enumerable.Range(0, count).Select(spectrum => Measure(spectrum, new SeededRandom((1000 * seed) + spectrum)))];

    private PeakList Measure(int spectrum, SeededRandom random)
    {
        double offsetNs = 3 * random.Normal();
        List<(double TimeNs, double Height)> peaks = [.. Strangers(spectrum)];
        for (int ion = 0; ion < TimesNs.Length; ion++)
        {
            double timeNs = TimesNs[ion] + (FwhmNs * Displacement(spectrum, ion));
            double height = (200 + (40 * (ion * 7 % 20))) * Math.Exp(0.3 * random.Normal());
            peaks.Add((timeNs, height));
            peaks.Add((timeNs + (FwhmNs * (ion % 4 == 1 ? 0.7 : -0.9)), ion % 2 * height * 2 * CompanionShare * random.Uniform()));
        }

        return new PeakList(
            "lab",
            SpectrumProcessor.Process(
                Instrument.Render(peaks.Select(peak => (peak.TimeNs + offsetNs, peak.Height)), random), new SignalSettings()).Peaks);
    }
}
