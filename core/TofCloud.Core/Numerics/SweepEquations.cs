using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace TofCloud.Core.Numerics;

/// <summary>
/// A small least-squares problem, solved in place by the sweep operator (Goodnight 1979). It allocates nothing after it is
/// made, since a spectrum needs about a thousand of them.
/// </summary>
/// <remarks>The caller fills one column per unknown, then the column of residuals, all already weighted.</remarks>
internal sealed class SweepEquations
{
    public const int MaxColumns = 2 * Series.Lanes;
    public const int MaxVectors = 16;

    // A pivot that has lost this share of its size is a combination of earlier columns, as far as single precision can tell.
    private const float SmallestPivotShare = 1e-5f;

    private readonly Vector256<float>[] columns = new Vector256<float>[MaxColumns * MaxVectors];
    private readonly float[] matrix = new float[MaxColumns * MaxColumns];
    private readonly float[] diagonal = new float[MaxColumns];
    private int unknowns;

    /// <summary>The weighted sum of squares that the swept unknowns leave.</summary>
    public float Misfit => Math.Max(this[unknowns, unknowns], 0);

    /// <summary>Between swept unknowns, their covariance; between the others, the information that is left for them.</summary>
    public ref float this[int row, int column] => ref matrix[(row * MaxColumns) + column];

    public Span<Vector256<float>> Column(int index, int vectors) => columns.AsSpan(index * MaxVectors, vectors);

    /// <summary>For a swept unknown, its estimate; for another, the gradient that is left for it.</summary>
    public float Solution(int unknown) => this[unknown, unknowns];

    public void Accumulate(int unknownCount, int vectors)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)unknownCount, (uint)MaxColumns);
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)vectors, (uint)MaxVectors);
        unknowns = unknownCount;

        // Two rows by four columns at a time. What spills beyond the last column is never read.
        for (int row = 0; row <= unknownCount; row += 2)
        {
            for (int column = 0; column <= unknownCount; column += 4)
            {
                ref Vector256<float> left = ref columns[row * MaxVectors], right = ref columns[column * MaxVectors];
                Vector256<float> a = default, b = default, c = default, d = default, e = default, f = default, g = default, h = default;
                for (int v = 0; v < vectors; v++)
                {
                    Vector256<float> upper = left, lower = Unsafe.Add(ref left, MaxVectors);
                    Vector256<float> first = right, second = Unsafe.Add(ref right, MaxVectors);
                    Vector256<float> third = Unsafe.Add(ref right, 2 * MaxVectors), fourth = Unsafe.Add(ref right, 3 * MaxVectors);
                    a += upper * first;
                    b += upper * second;
                    c += upper * third;
                    d += upper * fourth;
                    e += lower * first;
                    f += lower * second;
                    g += lower * third;
                    h += lower * fourth;
                    left = ref Unsafe.Add(ref left, 1);
                    right = ref Unsafe.Add(ref right, 1);
                }

                ref float cell = ref this[row, column];
                Arithmetic.Sums(a, b, c, d).StoreUnsafe(ref cell);
                Arithmetic.Sums(e, f, g, h).StoreUnsafe(ref cell, MaxColumns);
            }
        }

        for (int k = 0; k < unknownCount; k++)
        {
            diagonal[k] = this[k, k];
        }
    }

    /// <summary>Adds the belief that an unknown equals <paramref name="expected"/>, with this inverse variance.</summary>
    public void AddPrior(int unknown, float expected, float precision)
    {
        this[unknown, unknown] += precision;
        this[unknown, unknowns] += precision * expected;
        this[unknowns, unknown] += precision * expected;
        this[unknowns, unknowns] += precision * expected * expected;
    }

    /// <summary>Solves for the first <paramref name="count"/> unknowns. False when the data cannot tell them apart.</summary>
    public bool Sweep(int count)
    {
        for (int k = 0; k < count; k++)
        {
            float pivot = this[k, k];
            if (!(pivot > (SmallestPivotShare * diagonal[k]) + 1e-30f && pivot <= float.MaxValue))
            {
                return false;
            }

            // The half of the rows that holds the pivot's column comes last, since both halves need that column as it was.
            int own = k & Series.Lanes;
            if (unknowns >= Series.Lanes)
            {
                Eliminate(k, Series.Lanes - own, 1 / pivot);
            }

            Eliminate(k, own, 1 / pivot);
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Eliminate(int k, int firstColumn, float inverse)
    {
        Vector256<float> isPivot = Vector256.Equals(Vector256<int>.Indices, Vector256.Create(k - firstColumn)).AsSingle();
        ref float cells = ref matrix[firstColumn], factors = ref matrix[k];
        Vector256<float> pivotRow = Vector256.LoadUnsafe(ref cells, (nuint)k * MaxColumns);
        Vector256<float> scaled = Vector256.ConditionalSelect(isPivot, Vector256<float>.One, pivotRow) * inverse;
        for (nuint row = 0, last = (nuint)unknowns * MaxColumns; row <= last; row += MaxColumns)
        {
            Vector256<float> others = Vector256.AndNot(Vector256.LoadUnsafe(ref cells, row), isPivot);
            (others - (scaled * Unsafe.Add(ref factors, row))).StoreUnsafe(ref cells, row);
        }

        scaled.StoreUnsafe(ref cells, (nuint)k * MaxColumns);
    }
}
