using System.Numerics.Tensors;

namespace TofCloud.Core.Numerics;

/// <summary>
/// Smoothing by a moving cubic fit (Savitzky and Golay, Anal Chem 36:1627, 1964). The points at each end take their
/// values from the first or last whole window (Gorry, Anal Chem 62:570, 1990).
/// </summary>
internal sealed class SavitzkyGolay
{
    private const int Degree = 3;

    private readonly int halfWindow;

    /// <summary>Row i gives the fitted value at point i of a window.</summary>
    private readonly double[][] weights;

    public SavitzkyGolay(int halfWindow)
    {
        this.halfWindow = halfWindow;

        // The least-squares fit is a projection on the polynomials that are orthonormal over the window.
        double[] offsets = [.. Enumerable.Range(-halfWindow, Window).Select(offset => (double)offset)];
        List<double[]> basis = [];
        for (int degree = 0; degree <= Degree; degree++)
        {
            double[] power = Array.ConvertAll(offsets, offset => Math.Pow(offset, degree));
            foreach (double[] lower in basis)
            {
                TensorPrimitives.MultiplyAdd(lower, -Dot(lower, power), power, power);
            }

            TensorPrimitives.Divide(power, Math.Sqrt(Dot(power, power)), power);
            basis.Add(power);
        }

        double[] Row(int i) => [.. Enumerable.Range(0, Window).Select(j => basis.Sum(b => b[i] * b[j]))];
        weights = [.. Enumerable.Range(0, Window).Select(Row)];
    }

    public int Window => (2 * halfWindow) + 1;

    /// <param name="values">At least one window long.</param>
    public double[] Smooth(ReadOnlySpan<double> values)
    {
        var smooth = new double[values.Length];
        Span<double> inner = smooth.AsSpan(halfWindow..^halfWindow);
        for (int j = 0; j < Window; j++)
        {
            TensorPrimitives.MultiplyAdd(values.Slice(j, inner.Length), weights[halfWindow][j], inner, inner);
        }

        for (int i = 0; i < halfWindow; i++)
        {
            smooth[i] = Dot(weights[i], values[..Window]);
            smooth[^(i + 1)] = Dot(weights[^(i + 1)], values[^Window..]);
        }

        return smooth;
    }

    // In order, because a vector sum's last bits depend on the processor.
    private static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        double sum = 0;
        for (int i = 0; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }
}
