namespace TofCloud.Core.Fragments.Deisotoping;

/// <summary>
/// How often the spectrum has a peak of a given intensity at a given m/z by chance: the local crowding times a histogram in octaves.
/// </summary>
internal sealed class ChanceDensity
{
    private const int Octaves = 32;

    /// <summary>A list of a few neighbouring peaks is not a crowded spectrum.</summary>
    private const double ShortestSpanDa = 200;

    /// <summary>Crowding is measured over this many peaks on each side.</summary>
    private const int Neighbours = 20;

    private readonly double[] shares = new double[Octaves];
    private readonly double perSmallest;

    public ChanceDensity(ReadOnlySpan<IsotopePeak> peaks)
    {
        double smallest = double.PositiveInfinity;
        foreach (ref readonly IsotopePeak peak in peaks)
        {
            smallest = peak.Intensity < smallest ? peak.Intensity : smallest;
        }

        perSmallest = 1 / smallest;
        foreach (ref readonly IsotopePeak peak in peaks)
        {
            shares[OctaveOf(peak.Intensity)]++;
        }

        for (int octave = 0; octave < Octaves; octave++)
        {
            shares[octave] = (shares[octave] + 1) / peaks.Length;
        }
    }

    /// <summary>Peaks per dalton around one peak, within an octave of its intensity.</summary>
    public double PerDa(ReadOnlySpan<IsotopePeak> peaks, int index)
    {
        int low = Math.Max(0, index - Neighbours), high = Math.Min(peaks.Length - 1, index + Neighbours);
        double spanDa = Math.Max(peaks[high].Mz - peaks[low].Mz, ShortestSpanDa / Math.Max(1, peaks.Length / Neighbours));
        return shares[OctaveOf(peaks[index].Intensity)] * (high - low + 1) / spanDa;
    }

    private int OctaveOf(double intensity) => Math.Clamp(Math.ILogB(intensity * perSmallest), 0, Octaves - 1);
}
