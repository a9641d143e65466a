using TofCloud.Core.Numerics;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Ionization;

/// <summary>
/// A spectrum's peaks on an axis that is proportional to flight time: the clock itself, or √(m/z). It knows how
/// likely an unrelated peak of each size is at each place, which is what a match has to beat.
/// </summary>
internal sealed class PeakField
{
    // A real ion misses its predicted place by about this share of its width, beyond the error of the fit:
    // the parent and its states differ in unresolved adducts and losses.
    private const double MisfitInWidths = 0.08;

    // For centroided lists, which give no widths: a linear instrument's resolving power.
    private const double AssumedResolution = 1000;
    private const int DensityNeighbours = 4;

    // A few made-up peaks of typical strength steady the law of strengths in a short list.
    private const double TypicalStrength = 1.2, PriorPeaks = 3;

    private readonly Peak[] peaks;
    private readonly double[] sizeDensity;
    private readonly int[] firstInCell;
    private readonly double cellsPerUnit;

    private PeakField(
        Peak[] peaks, double protonDa, bool isTime, double[] logArea, double[] strength, double[] sizeDensity, int[] byStrength)
    {
        (this.peaks, ProtonDa, IsTime) = (peaks, protonDa, isTime);
        (LogArea, Strength, this.sizeDensity, ByStrength) = (logArea, strength, sizeDensity, byStrength);
        Flights = new double[peaks.Length];
        Width = new double[peaks.Length];
        FitVariance = new double[peaks.Length];
        for (int i = 0; i < peaks.Length; i++)
        {
            ref readonly Peak peak = ref peaks[i];
            Flights[i] = isTime ? peak.TimeNs : Math.Sqrt(peak.Mz);
            double perFileUnit = double.IsNaN(peak.Mz) ? 1 : Flights[i] / (2 * peak.Mz);
            Width[i] = peak.Fwhm > 0 ? peak.Fwhm * perFileUnit : Flights[i] / (2 * AssumedResolution);
            FitVariance[i] = peak.Sigma > 0 ? peak.Sigma * perFileUnit * peak.Sigma * perFileUnit : 0;
        }

        firstInCell = new int[peaks.Length + 1];
        cellsPerUnit = peaks.Length / (Flights[^1] - Flights[0]);
        for (int cell = 0, i = 0; cell < firstInCell.Length; cell++)
        {
            while (i < peaks.Length - 1 && (Flights[i] - Flights[0]) * cellsPerUnit < cell)
            {
                i++;
            }

            firstInCell[cell] = i;
        }
    }

    public bool IsTime { get; }

    /// <summary>Negative for negative ions.</summary>
    public double ProtonDa { get; }

    public int Count => peaks.Length;

    public double[] Flights { get; }

    public double[] Width { get; }

    public double[] FitVariance { get; }

    public double[] LogArea { get; }

    /// <summary>The logarithm of a peak's signal-to-noise ratio over that of the weakest peak.</summary>
    public double[] Strength { get; }

    /// <summary>Indices, strongest first.</summary>
    public int[] ByStrength { get; }

    /// <summary>On √(m/z) where there is a calibration, else on time. Null when the peaks span no range.</summary>
    public static PeakField? Of(Peak[] peaks, bool isNegative)
    {
        if (peaks.Length < 2 || !(peaks[^1].MzOrNs > peaks[0].MzOrNs))
        {
            return null;
        }

        double[] logArea = new double[peaks.Length], strength = new double[peaks.Length], sizeDensity = new double[peaks.Length];
        double[] sizes = new double[peaks.Length];
        double weakest = double.MaxValue, sum = 0;
        for (int i = 0; i < peaks.Length; i++)
        {
            float size = Positive(peaks[i].Snr, peaks[i].Height);
            logArea[i] = MathF.Log(Positive(peaks[i].Area, peaks[i].Height));
            sum += strength[i] = MathF.Log(size);
            weakest = Math.Min(weakest, strength[i]);
            sizes[i] = size;
        }

        // Above the detection limit, sizes follow a power law, so strengths are exponential.
        double rate = (peaks.Length + PriorPeaks) / (sum - (peaks.Length * weakest) + (PriorPeaks * TypicalStrength));
        for (int i = 0; i < peaks.Length; i++)
        {
            strength[i] -= weakest;
            sizeDensity[i] = rate * MathF.Exp((float)(-rate * strength[i]));
        }

        double protonDa = isNegative ? -Constants.ProtonDa : Constants.ProtonDa;
        return new PeakField(peaks, protonDa, double.IsNaN(peaks[0].Mz), logArea, strength, sizeDensity, Ranking.Falling(sizes));
    }

    /// <summary>The same peaks on the clock, or null when the file has none.</summary>
    public PeakField? OnTime() =>
        IsTime ? this
        : peaks[^1].TimeNs > peaks[0].TimeNs && peaks[0].TimeNs > 0
            ? new(peaks, ProtonDa, isTime: true, LogArea, Strength, sizeDensity, ByStrength)
        : null;

    /// <summary>NaN without a calibration.</summary>
    public double MzOf(int peak) => peaks[peak].Mz;

    public double TimeNsOf(int peak) => peaks[peak].TimeNs;

    /// <summary>A state's m/z over its parent's. The paper's w/z leaves out the protons, which matter at low mass.</summary>
    public double MzRatio(int parent, int charge, int multimer)
    {
        double mz = peaks[parent].Mz;
        return mz > 2 * Constants.ProtonDa ? IonState.MzOf(mz, charge, multimer, ProtonDa) / mz : (double)multimer / charge;
    }

    /// <summary>
    /// The variance of a peak about the place that its parent predicts, at <paramref name="scale"/> times the parent's own.
    /// </summary>
    public double MisfitVariance(int peak, int parent, double scale) =>
        (MisfitInWidths * MisfitInWidths * Width[peak] * Width[peak]) + FitVariance[peak] + (scale * scale * FitVariance[parent]);

    /// <summary>How many unrelated peaks like this one to expect, per unit of place and of log area.</summary>
    public double ChanceDensity(int peak)
    {
        int low = Math.Max(peak - DensityNeighbours, 0), high = Math.Min(peak + DensityNeighbours, Count - 1);
        return sizeDensity[peak] * (high - low) / Math.Max(Flights[high] - Flights[low], Width[peak]);
    }

    /// <summary>The first peak at or after a place, or <see cref="Count"/>.</summary>
    public int FirstFrom(double place)
    {
        int i = firstInCell[Math.Clamp((int)((place - Flights[0]) * cellsPerUnit), 0, Count)];
        while (i < Flights.Length && Flights[i] < place)
        {
            i++;
        }

        return i;
    }

    public int Nearest(double place)
    {
        int after = FirstFrom(place);
        return after == Count || (after > 0 && place - Flights[after - 1] < Flights[after] - place) ? after - 1 : after;
    }

    private static float Positive(float value, float otherwise) =>
        value > 0 && float.IsFinite(value) ? value : otherwise > 0 && float.IsFinite(otherwise) ? otherwise : 1;
}
