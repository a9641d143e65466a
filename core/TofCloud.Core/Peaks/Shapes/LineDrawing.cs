using System.Runtime.Intrinsics;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Peaks.Shapes;

/// <summary>A line of known place and width against a trace.</summary>
internal static class LineDrawing
{
    private const float TailWidths = 7;

    /// <summary>Adds a multiple of a line to a trace. The tails fade out smoothly, since a step would look like a peak.</summary>
    public static void Add(Series trace, in Line line, LineShape shape, float factor)
    {
        float reach = Math.Min(TailWidths * line.Width, (Series.Margin / 2) - Series.Lanes);
        int start = Math.Clamp(line.Origin + (int)MathF.Ceiling(line.Shift - reach), -Series.Margin, trace.Length);
        Span<Vector256<float>> values = trace.VectorsAt(start, Series.VectorsFor((int)(2 * reach)));
        float perWidth = 1 / line.Width, height = factor * line.Height, perReach = 2 / reach;
        Vector256<float> distance = Vector256<float>.Indices + Vector256.Create(start - line.Origin - line.Shift);
        for (int v = 0; v < values.Length; v++, distance += Vector256.Create((float)Series.Lanes))
        {
            Vector256<float> fade = Vector256.Create(2f) - (Vector256.Abs(distance) * perReach);
            Vector256<float> inside = Vector256.ClampNative(fade, Vector256<float>.Zero, Vector256<float>.One);
            values[v] += shape.ValueAt(distance * perWidth) * (inside * inside * (Vector256.Create(3f) - (inside * 2f)) * height);
        }
    }

    /// <summary>The least-squares height of a line above a local offset, as the fit of a detected peak defines it.</summary>
    public static float HeightAt(Series trace, in Line line, LineShape shape, float reachWidths)
    {
        float reach = reachWidths * line.Width;
        int start = line.Origin + (int)MathF.Ceiling(line.Shift - reach);
        Span<Vector256<float>> values = trace.VectorsAt(start, Series.VectorsFor((int)(2 * reach)));
        Vector256<float> weights = default, shapes = default, squares = default, data = default, products = default;
        for (int v = 0; v < values.Length; v++)
        {
            Vector256<float> distance = Vector256<float>.Indices + Vector256.Create(start - line.Origin + (v * Series.Lanes) - line.Shift);
            Vector256<float> within = Vector256.Create(reach) - Vector256.Abs(distance);
            Vector256<float> weight = Vector256.ClampNative(within, Vector256<float>.Zero, Vector256<float>.One);
            Vector256<float> value = shape.At(distance / line.Width).Value;
            weights += weight;
            shapes += weight * value;
            squares += weight * value * value;
            data += weight * values[v];
            products += weight * value * values[v];
        }

        float mean = Vector256.Sum(shapes) / Vector256.Sum(weights);
        return Vector256.Sum(products - (data * mean)) / Vector256.Sum(squares - (shapes * mean));
    }
}
