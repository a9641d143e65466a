using System.Runtime.CompilerServices;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Peaks.Shapes;

/// <summary>The line shape along a resampled trace. The skew may change with flight time, as it does on either side of the focus.</summary>
/// <param name="Width">The full width at half height, in points.</param>
internal sealed record ShapeLaw(Trend Skew, float RisingTail, float FallingTail, float Width, int Points)
{
    public const float LargestSkew = 0.6f;

    public static ShapeLaw Fixed(LineShape shape, float width, int points) =>
        new(Trend.Constant(shape.Skew), shape.RisingTail, shape.FallingTail, width, points);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LineShape At(double point) =>
        new(float.MinNative(float.MaxNative(Skew.At((float)point / Points), -LargestSkew), LargestSkew), RisingTail, FallingTail);
}
