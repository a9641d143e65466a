using System.Runtime.CompilerServices;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Fragments.Centroiding;

/// <summary>
/// The recursive, variable-width merging of "A Simple Centroiding and Deisotoping Algorithm Optimized for the Analysis
/// of MSMS Spectra of Post-Translationally Modified Peptides". Each pass leaves fewer groups, so that the next may
/// reach further with the same small chance of joining strangers.
/// </summary>
internal readonly struct RecursiveMerger(FragmentWidth width, int chargeLimit)
{
    /// <summary>The share of the closest isotope spacing that no pass may exceed.</summary>
    private const double SpacingShare = 0.6;

    /// <summary>The share of a peak that may lie one width from its centre. It falls with the fourth power of the distance.</summary>
    private const double TailShare = 0.04;

    /// <summary>The paper's C0 to C4, in peak widths.</summary>
    private static ReadOnlySpan<double> PassWidths => [0.5, 1.25, 2, 2.75, 3.5];

    public double CapDa { get; } = SpacingShare * Constants.IsotopeSpacingDa / chargeLimit;

    /// <summary>The cap yields to the width itself: isotopes closer than that are not resolved anyway.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ReachDa(int pass, double mz)
    {
        double fwhm = width.FwhmAt(mz);
        return double.MinNative(PassWidths[pass] * fwhm, double.MaxNative(CapDa, fwhm));
    }

    /// <summary>As published: in each pass, every chain of neighbours within reach becomes one group.</summary>
    public void MergeByDistance(PooledList<PointGroup> groups)
    {
        for (int pass = 0; pass < PassWidths.Length && groups.Count > 0; pass++)
        {
            Span<PointGroup> items = groups.Items;
            int last = 0;
            double previousMz = items[0].Mz;
            foreach (PointGroup next in items[1..])
            {
                PointGroup merged = next.Mz - previousMz < ReachDa(pass, previousMz) ? items[last--].JoinedWith(next) : next;
                items[++last] = merged;
                previousMz = next.Mz;
            }

            groups.Count = last + 1;
        }
    }

    /// <summary>The passes after the first, in which a group more than 1.25 widths away joins only if it can be the other's tail.</summary>
    public void MergeTails(PooledList<PointGroup> groups, IonSize ion)
    {
        double significant = ion.LeastIntensityOf(IonSize.SignificantCounts);
        for (int pass = 1; pass < PassWidths.Length && groups.Count > 0; pass++)
        {
            Span<PointGroup> items = groups.Items;
            int last = 0;
            foreach (ref readonly PointGroup next in items[1..])
            {
                // One seldom true test is predicted better than two that go either way.
                ref PointGroup current = ref items[last];
                bool isSignificant = double.MaxNative(current.Intensity, next.Intensity) >= significant;
                bool mayJoin = (next.Mz - current.Mz < ReachDa(pass, current.Mz)) & (pass == 1 | isSignificant);
                if (mayJoin && (pass == 1 || IsTail(current, next, ion, significant)))
                {
                    current = current.JoinedWith(next);
                }
                else
                {
                    items[++last] = next;
                }
            }

            groups.Count = last + 1;
        }
    }

    private bool IsTail(in PointGroup left, in PointGroup right, IonSize ion, double significant)
    {
        double weak = double.MinNative(left.Intensity, right.Intensity), strong = double.MaxNative(left.Intensity, right.Intensity);
        double nearness = width.FwhmAt(left.Mz) / (right.Mz - left.Mz);
        double expected = TailShare * strong * nearness * nearness * nearness * nearness;
        return weak < significant + expected + (2 * Math.Sqrt(expected * ion.Intensity));
    }
}
