using System.Runtime.CompilerServices;

namespace TofCloud.Core.Fragments.Centroiding;

/// <summary>
/// The points from <paramref name="First"/> up to but not including <paramref name="End"/>, with their centre of gravity and sum.
/// </summary>
internal readonly record struct PointGroup(int First, int End, double Mz, double Intensity)
{
    public int Length => End - First;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PointGroup Of(ReadOnlySpan<Centroid> points, int first, int end)
    {
        double origin = points[first].Mz, moment = 0, sum = 0;
        foreach (Centroid point in points[first..end])
        {
            moment += (point.Mz - origin) * point.Intensity;
            sum += point.Intensity;
        }

        return new PointGroup(first, end, origin + (moment / sum), sum);
    }

    public PointGroup JoinedWith(in PointGroup next)
    {
        double sum = Intensity + next.Intensity;
        return new PointGroup(First, next.End, Mz + ((next.Mz - Mz) * next.Intensity / sum), sum);
    }
}
