using System.Runtime.InteropServices;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Fragments.Centroiding;

/// <summary>Peaks of one mass bin, each of unit area, laid over one another at their centres.</summary>
internal sealed class Envelope
{
    private const int FewestPoints = 3;

    private readonly List<double> offsets = [];
    private readonly List<double> shares = [];
    private double sumMz;

    public int Peaks { get; private set; }

    public double MeanMz => sumMz / Peaks;

    /// <returns>Null when the window has too few points to show a width.</returns>
    public static Envelope? Of(ReadOnlySpan<double> mz, ReadOnlySpan<double> intensity, Centroid peak, IonSize ion)
    {
        // Ions lie closer to their own centre of gravity than to the true centre (Bessel's correction).
        double stretch = 1 / Math.Sqrt(1 - (ion.Intensity / peak.Intensity));
        var envelope = new Envelope { Peaks = 1, sumMz = peak.Mz };
        double sum = 0;
        for (int i = 0; i < mz.Length; i++)
        {
            if (intensity[i] > 0)
            {
                envelope.offsets.Add((mz[i] - peak.Mz) * stretch);
                envelope.shares.Add(intensity[i]);
                sum += intensity[i];
            }
        }

        foreach (ref double share in CollectionsMarshal.AsSpan(envelope.shares))
        {
            share /= sum;
        }

        return envelope.offsets.Count >= FewestPoints ? envelope : null;
    }

    public Envelope With(Envelope other)
    {
        offsets.AddRange(other.offsets);
        shares.AddRange(other.shares);
        sumMz += other.sumMz;
        Peaks += other.Peaks;
        return this;
    }

    public double InterquartileRange()
    {
        CollectionsMarshal.AsSpan(offsets).Sort(CollectionsMarshal.AsSpan(shares));
        return Quantile(0.75) - Quantile(0.25);
    }

    private double Quantile(double share)
    {
        // Half of each point lies below its own offset, and the curve is straight between points.
        double wanted = share * Peaks, below = shares[0] / 2;
        for (int i = 1; i < offsets.Count; i++)
        {
            double step = (shares[i - 1] + shares[i]) / 2;
            if (below + step >= wanted)
            {
                return Arithmetic.Lerp(offsets[i - 1], offsets[i], Math.Max(0, wanted - below) / step);
            }

            below += step;
        }

        return offsets[^1];
    }
}
