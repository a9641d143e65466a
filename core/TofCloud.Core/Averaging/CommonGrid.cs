using TofCloud.Core.Peaks.Grids;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Averaging;

/// <summary>
/// The samples of one trace, on which all of a group are laid. A place is an m/z, or a flight time without a calibration.
/// </summary>
internal sealed class CommonGrid
{
    public CommonGrid(Spectrum spectrum)
    {
        GaplessGrid grid = GaplessGrid.Recover(spectrum);
        MzOrNs = MzOrNsOf(spectrum, grid);
        Clock = grid.TimeAxis;
        HasMz = grid.HasMz;
    }

    public double[] MzOrNs { get; }

    public TimeAxis? Clock { get; }

    public bool HasMz { get; }

    public double SampleAt(double place) => SampleAt(MzOrNs, place);

    /// <summary>The change of place from one sample to the next.</summary>
    public double StepAt(double sample)
    {
        // Over several samples, since text files round m/z.
        const int Reach = 8;
        int low = (int)Math.Clamp(sample - Reach, 0, MzOrNs.Length - 2), high = Math.Min(low + (2 * Reach), MzOrNs.Length - 1);
        return (MzOrNs[high] - MzOrNs[low]) / (high - low);
    }

    /// <summary>Lays a trace on the grid under its own calibration.</summary>
    public GriddedTrace Lay(Spectrum spectrum)
    {
        GaplessGrid grid = GaplessGrid.Recover(spectrum);
        double[] own = MzOrNsOf(spectrum, grid);
        double[]? samples = own.AsSpan().SequenceEqual(MzOrNs) ? null : Array.ConvertAll(MzOrNs, place => SampleAt(own, place));
        return new GriddedTrace(grid.Intensity, samples);
    }

    private static double[] MzOrNsOf(Spectrum spectrum, GaplessGrid grid) => grid.HasMz && grid.Intensity.Length == spectrum.Length
        ? spectrum.Mz.ToArray()
        : [.. Enumerable.Range(0, grid.Intensity.Length).Select(sample => grid.MzOrNsAt(sample))];

    private static double SampleAt(double[] places, double place)
    {
        int found = Array.BinarySearch(places, place);
        int below = Math.Clamp(~found - 1, 0, places.Length - 2);
        return found >= 0 ? found : below + ((place - places[below]) / (places[below + 1] - places[below]));
    }
}
