using TofCloud.Core.Numerics;

namespace TofCloud.Core.Peaks.Shapes;

/// <summary>
/// Draws a fitted shape back to the nearest standard one unless the data insist. An asymmetry that is only noise would move
/// the apex of every peak, by more than the noise of the peak itself does.
/// </summary>
internal static class SimplestShape
{
    // The chi-square that three free constants exceed by chance about once in fifty spectra.
    private const double ChanceChiSquare = 10;

    /// <param name="information">Rows of the inverse covariance of skew, rising tail and falling tail.</param>
    public static (LineShape Shape, bool IsStandard) Near(LineShape fitted, double[] information, int rowLength)
    {
        double Product(ReadOnlySpan<float> left, ReadOnlySpan<float> right)
        {
            double sum = 0;
            for (int row = 0; row < left.Length; row++)
            {
                for (int column = 0; column < right.Length; column++)
                {
                    sum += left[row] * information[(row * rowLength) + column] * right[column];
                }
            }

            return sum;
        }

        double tailInformation = Product([0, 1, 1], [0, 1, 1]);
        double tailPull = Product([0, 1, 1], [fitted.Skew, fitted.RisingTail, fitted.FallingTail]);
        float tail = tailInformation > 0 ? (float)Math.Clamp(tailPull / tailInformation, 0, 1) : 0;
        LineShape evenHalves = LineShape.HalfAndHalf with { Skew = 0 };
        (LineShape Shape, double ChiSquare) best = (default, double.PositiveInfinity);
        ReadOnlySpan<LineShape> standards =
            [new(0, tail, tail), LineShape.HalfAndHalf, LineShape.HalfAndHalf.Mirrored(), evenHalves, evenHalves.Mirrored()];
        foreach (LineShape shape in standards)
        {
            ReadOnlySpan<float> difference =
                [fitted.Skew - shape.Skew, fitted.RisingTail - shape.RisingTail, fitted.FallingTail - shape.FallingTail];
            double chiSquare = Product(difference, difference);
            best = chiSquare < best.ChiSquare ? (shape, chiSquare) : best;

            // Symmetry is the first choice.
            if (best.ChiSquare < ChanceChiSquare)
            {
                break;
            }
        }

        float kept = KeptShare(best.ChiSquare);
        var drawn = new LineShape(
            Arithmetic.Lerp(best.Shape.Skew, fitted.Skew, kept),
            Arithmetic.Lerp(best.Shape.RisingTail, fitted.RisingTail, kept),
            Arithmetic.Lerp(best.Shape.FallingTail, fitted.FallingTail, kept));
        return (drawn, kept == 0);
    }

    /// <summary>
    /// The non-negative garrote (Breiman 1995): none of a departure that may be chance, and without a jump all of a clear one.
    /// </summary>
    public static float KeptShare(double chiSquare) => chiSquare > ChanceChiSquare ? (float)(1 - (ChanceChiSquare / chiSquare)) : 0;
}
