using TofCloud.Core.Alignment.Clustering;

namespace TofCloud.Core.Features;

/// <summary>The dataset's peaks drawn as one spectrum, each as a Gaussian as high as its strength.</summary>
internal sealed class MeanSpectrum(IEnumerable<PeakCluster> cells)
{
    /// <summary>A Gaussian falls as the exponential of this times the squared distance in widths.</summary>
    private const double Decay = -2.772588722239781;

    private const double ReachInWidths = 2;

    /// <summary>A valley lies below this part of the lower of its two sides.</summary>
    private const double ValleyDepth = 0.95;

    private const int Probes = 6;

    private readonly PeakCluster[] cells = [.. cells.OrderBy(cell => cell.Flight)];

    /// <summary>The height of a Gaussian of height 1, some widths from its centre.</summary>
    public static double Gaussian(double widths) => Math.Exp(Decay * widths * widths);

    /// <summary>Whether an instrument of this width shows two peaks, and not one hump.</summary>
    public bool HasValley(double from, double to, double width)
    {
        double lowest = Enumerable.Range(1, Probes - 1).Min(probe => HeightAt(from + ((to - from) * probe / Probes), width));
        return lowest < ValleyDepth * Math.Min(HeightAt(from, width), HeightAt(to, width));
    }

    private double HeightAt(double flight, double width)
    {
        double height = 0;
        foreach (ref readonly PeakCluster cell in PeakCluster.Near(cells, flight, ReachInWidths * width))
        {
            height += cell.Strength * Gaussian((cell.Flight - flight) / width);
        }

        return height;
    }
}
