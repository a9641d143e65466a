using TofCloud.Core.Simulation;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Tests.Peaks.Support;

/// <summary>Spectra like those of the 2008 paper: 4 ns counts, m/z 2,000 to 12,000, and twenty peaks of S/N 10 to 200.</summary>
internal static class Jittered
{
    public const double CountNs = 4;
    public const double DelayNs = 12 * CountNs;
    public const double LateShare = 90.0 / 200;

    private static readonly FlightLaw Law = SixLabStudy.TrueLaw;

    /// <param name="companion">For a peak at a flight time, how much later a second one lies and its share of the two.</param>
    public static (Spectrum Spectrum, (double TimeNs, double Height)[] Truth) Make(
        int seed, Func<double, (double DelayNs, double Share)> companion)
    {
        var random = new SeededRandom(seed);
        var instrument = new SimulatedInstrument(new TimeAxis(19_500, CountNs), 7200, Law, random.Uniform(8, 13) * CountNs)
        {
            Shape = seed % 2 == 0 ? SimulatedShape.Gaussian : SimulatedShape.HalfLorentzian,
            Baseline = 1500,
            Noise = new(10, (NoiseColour)(seed % 3)),
        };
        (double TimeNs, double Height)[] truth = [.. Enumerable.Range(0, 20)
            .Select(i => (20_500 + ((i + random.Uniform(0, 0.6)) * 1350), 100 * Math.Pow(20, random.Uniform())))];
        var parts = truth.SelectMany(peak =>
        {
            (double delay, double share) = companion(peak.TimeNs);
            return new[] { (peak.TimeNs, peak.Height * (1 - share)), (peak.TimeNs + delay, peak.Height * share) };
        });
        return (instrument.Render(parts, random), truth);
    }

    public static (double, double) None(double timeNs) => (0, 0);

    public static (double, double) Appendix(double timeNs) => (DelayNs, LateShare);

    /// <summary>The hardest case: every peak has an adduct of the appendix's share, about as far away.</summary>
    public static (double, double) Adduct(double timeNs) => (Law.NsAt(Law.MzAt(timeNs) + 18) - timeNs, LateShare);
}
