using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace TofCloud.Core.Numerics;

/// <summary>
/// A small least-squares problem, solved in place by the sweep operator (Goodnight 1979). It is used again and
/// again, since a spectrum needs about a thousand of them.
/// </summary>
/// <remarks>The caller fills one column per unknown, then the column of residuals, all already weighted.</remarks>
internal sealed class SweepEquations
{
    public const int MaxColumns = 2 * Series.Lanes;
    public const int MaxVectors = 16;

    // A pivot that has lost this share of its size is a combination of earlier columns, as far as single precision can tell.
    private const float SmallestPivotShare = 1e-5f;

    private readonly Series columns;
    private readonly Series matrix;
    private readonly float[] diagonal = new float[MaxColumns];
    private int unknowns;

    public SweepEquations(ScratchBuffers scratch)
    {
        columns = scratch.Rent(MaxColumns * MaxVectors * Series.Lanes);
        matrix = scratch.Rent(MaxColumns * MaxColumns);
        columns.Values.Clear();
        matrix.Values.Clear();
    }

    /// <summary>The weighted sum of squares that the swept unknowns leave.</summary>
    public float Misfit => Math.Max(this[unknowns, unknowns], 0);

    /// <summary>Between swept unknowns, their covariance; between the others, the information that is left for them.</summary>
    public ref float this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Unsafe.Add(ref matrix.First, ((row * MaxColumns) + column) & ((MaxColumns * MaxColumns) - 1));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Vector256<float>> Column(int index, int vectors) => columns.VectorsAt(index * MaxVectors * Series.Lanes, vectors);

    /// <summary>For a swept unknown, its estimate; for another, the gradient that is left for it.</summary>
    public float Solution(int unknown) => this[unknown, unknowns];

    public void Accumulate(int unknownCount, int vectors)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)unknownCount, (uint)MaxColumns);
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)vectors, (uint)MaxVectors);
        unknowns = unknownCount;

        // In squares of four by four, of which those above the diagonal are mirrored. What spills beyond the last column is never read.
        ref Vector256<float> first = ref Column(0, MaxColumns * MaxVectors)[0];
        for (int row = 0; row <= unknownCount; row += 4)
        {
            ref Vector256<float> left = ref Unsafe.Add(ref first, row * MaxVectors);
            for (int column = 0; column <= row; column += 4)
            {
                ref Vector256<float> right = ref Unsafe.Add(ref first, column * MaxVectors);
                (Vector128<float> a, Vector128<float> b) = Products(ref left, ref right, vectors);
                (Vector128<float> c, Vector128<float> d) =
                    row + 2 <= unknownCount ? Products(ref Unsafe.Add(ref left, 2 * MaxVectors), ref right, vectors) : default;
                Store(ref this[row, column], a, b, c, d);
                if (column < row)
                {
                    Arithmetic.Transpose(ref a, ref b, ref c, ref d);
                    Store(ref this[column, row], a, b, c, d);
                }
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

    // The products of two neighbouring columns with four others.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector128<float> Upper, Vector128<float> Lower) Products(
        ref Vector256<float> left, ref Vector256<float> right, int vectors)
    {
        Vector256<float> a = default, b = default, c = default, d = default, e = default, f = default, g = default, h = default;
        for (nint v = 0; v < vectors; v++)
        {
            Vector256<float> upper = Unsafe.Add(ref left, v), lower = Unsafe.Add(ref left, v + MaxVectors);
            Vector256<float> first = Unsafe.Add(ref right, v), second = Unsafe.Add(ref right, v + MaxVectors);
            Vector256<float> third = Unsafe.Add(ref right, v + (2 * MaxVectors)), fourth = Unsafe.Add(ref right, v + (3 * MaxVectors));
            a += upper * first;
            b += upper * second;
            c += upper * third;
            d += upper * fourth;
            e += lower * first;
            f += lower * second;
            g += lower * third;
            h += lower * fourth;
        }

        return (Arithmetic.Sums(a, b, c, d), Arithmetic.Sums(e, f, g, h));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(ref float corner, Vector128<float> a, Vector128<float> b, Vector128<float> c, Vector128<float> d)
    {
        a.StoreUnsafe(ref corner);
        b.StoreUnsafe(ref corner, MaxColumns);
        c.StoreUnsafe(ref corner, 2 * MaxColumns);
        d.StoreUnsafe(ref corner, 3 * MaxColumns);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Eliminate(int k, int firstColumn, float inverse)
    {
        Vector256<float> isPivot = Vector256.Equals(Vector256<int>.Indices, Vector256.Create(k - firstColumn)).AsSingle();
        ref float cells = ref this[0, firstColumn], factors = ref this[0, k];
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
