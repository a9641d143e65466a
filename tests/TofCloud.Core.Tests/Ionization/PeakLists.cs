using TofCloud.Core.Ionization;
using TofCloud.Core.Simulation;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Tests.Ionization;

/// <summary>Made-up peak lists, for what needs no signal processing.</summary>
internal static class PeakLists
{
    public static FlightLaw Law => MixtureStudy.TrueLaw;

    /// <param name="arrivalNs">The recorded time of a true flight time. The file's calibration knows nothing of it.</param>
    public static Peak[] Of(IEnumerable<(double Mz, double Area)> ions, Func<double, double> arrivalNs = null, double resolution = 600) =>
    [
        .. ions.OrderBy(ion => ion.Mz).Select(ion =>
        {
            double timeNs = arrivalNs?.Invoke(Law.NsAt(ion.Mz)) ?? Law.NsAt(ion.Mz);
            float fwhm = (float)(ion.Mz / resolution), snr = (float)ion.Area;
            return new Peak
            {
                Mz = Law.MzAt(timeNs),
                TimeNs = timeNs,
                Fwhm = fwhm,
                Sigma = fwhm / snr / 2,
                Area = snr,
                Height = snr / fwhm,
                Snr = snr,
            };
        }),
    ];

    /// <summary>Unrelated ions of 2-20 kDa, most of them weak.</summary>
    public static (double Mz, double Area)[] Random(int count, int seed)
    {
        var random = new SeededRandom(seed);
        return [.. Enumerable.Range(0, count).Select(_ => (2000 * Math.Pow(10, random.Uniform()), 5 / Math.Pow(random.Uniform(), 1.2)))];
    }

    /// <summary>Each molecule with its 2+ ion, a quarter of its size.</summary>
    public static (double Mz, double Area)[] WithDoublyCharged(params double[] mzs) =>
        [.. mzs.SelectMany(mz => new[] { (mz, 400.0), (IonState.MzOf(mz, 2, 1), 100) })];

    public static Peak[] WithoutClock(this Peak[] peaks) => [.. peaks.Select(peak => peak with { TimeNs = double.NaN })];

    public static Peak[] WithoutCalibration(this Peak[] peaks) =>
        [
            .. peaks.Select(peak =>
                peak with
                {
                    Mz = double.NaN,
                    Fwhm = (float)(peak.Fwhm * peak.TimeNs / peak.Mz / 2),
                    Sigma = (float)(peak.Sigma * peak.TimeNs / peak.Mz / 2),
                }),
        ];

    public static int IndexOf(this Peak[] peaks, double mz) => Enumerable.Range(0, peaks.Length).MinBy(i => Math.Abs(peaks[i].Mz - mz));
}
