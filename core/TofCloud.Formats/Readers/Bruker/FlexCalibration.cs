using System.Numerics;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Parsing;
using TofCloud.Formats.Reading;

namespace TofCloud.Formats.Readers.Bruker;

/// <summary>
/// Bruker's calibration: t = C0 + B x + C2 x² + C3 x³ with B = √(10¹² / C1), and m/z = x² − MassOffset.
/// Bruker does not publish it; the tests check the quadratic form against the masses that their software exports.
/// </summary>
/// <param name="C0"><c>ML2</c>, in ns.</param>
/// <param name="C1"><c>ML1</c>.</param>
/// <param name="C2"><c>ML3</c>.</param>
internal sealed record FlexCalibration(double C0, double C1, double C2, double C3 = 0, double MassOffset = 0)
{
    public const string CubicBlock = "V1.0CTOF2CalibrationConstants";

    private const int NewtonSteps = 30;

    public bool IsCubic => C3 != 0 || MassOffset != 0;

    /// <returns>Null when the spectrum was never calibrated.</returns>
    public static FlexCalibration? From(AcquParameters acqu)
    {
        // Of the two blocks of constants only the first counts.
        string[] words = acqu.Text("NTBCal")?.Split(' ', StringSplitOptions.RemoveEmptyEntries) ?? [];
        int block = Array.FindIndex(words, word => word.EndsWith("CalibrationConstants", StringComparison.Ordinal));
        if (block >= 0 && words[block] == CubicBlock)
        {
            double?[] constants = [.. words.Skip(block + 3).Take(6).Select(Numbers.Parse)];
            if (constants is not [{ } c0, { } c1, { } c2, { } c3, { } massOffset, not null])
            {
                throw Refusal.Of($"The cubic calibration in NTBCal of {acqu.FileName} is incomplete.", ReadFaults.CopyFolderAgain);
            }

            if (c1 > 0)
            {
                return new FlexCalibration(c0, c1, c2, c3, massOffset);
            }
        }
        else if (block >= 0 && !words[block].EndsWith("CTOFCalibrationConstants", StringComparison.Ordinal))
        {
            throw Refusal.Of(
                $"{acqu.FileName} uses the calibration {ReadFaults.Quote(words[block])}, whose formula is not public.",
                "Export the spectrum as mzML.");
        }

        return acqu.Required("ML1") is > 0 and double ml1 ? new FlexCalibration(acqu.Required("ML2"), ml1, acqu.Required("ML3")) : null;
    }

    /// <summary>The m/z of each sample; one that has none gets NaN or a value that is not positive.</summary>
    public void Fill(TimeAxis clock, Span<double> mz)
    {
        double b = Math.Sqrt(1e12 / C1);
        Span<double> last = stackalloc double[Vector<double>.Count];
        for (int i = 0; i < mz.Length; i += Vector<double>.Count)
        {
            Vector<double> u = ((Vector<double>.Indices + new Vector<double>(i)) * clock.StepNs) + new Vector<double>(clock.FirstNs - C0);
            Vector<double> x = C3 == 0 ? SolveQuadratic(u, b) : SolveCubic(u, b);
            Vector<long> hasFlown = Vector.GreaterThan(u, Vector<double>.Zero);
            Vector<double> masses = Vector.ConditionalSelect(hasFlown, (x * x) - new Vector<double>(MassOffset), Vector<double>.Zero);
            if (i + Vector<double>.Count <= mz.Length)
            {
                masses.CopyTo(mz[i..]);
            }
            else
            {
                masses.CopyTo(last);
                last[..(mz.Length - i)].CopyTo(mz[i..]);
            }
        }
    }

    // This form of the root stays accurate as C2 goes to zero.
    private Vector<double> SolveQuadratic(Vector<double> u, double b) =>
        2 * u / (new Vector<double>(b) + Vector.SquareRoot(new Vector<double>(b * b) + (4 * C2 * u)));

    private Vector<double> SolveCubic(Vector<double> u, double b)
    {
        Vector<double> x = u / b;
        Vector<long> isSolved = Vector<long>.Zero;
        for (int step = 0; step < NewtonSteps && !Vector.EqualsAll(isSolved, Vector<long>.AllBitsSet); step++)
        {
            Vector<double> slope = new Vector<double>(b) + (x * (new Vector<double>(2 * C2) + (3 * C3 * x)));
            Vector<double> change = ((x * (new Vector<double>(b) + (x * (new Vector<double>(C2) + (C3 * x))))) - u) / slope;

            // A solved lane stays put, so that a mass does not depend on the processor's vector width.
            x = Vector.ConditionalSelect(isSolved, x, x - change);
            isSolved |= Vector.LessThanOrEqual(Vector.Abs(change), 1e-9 * x) & Vector.GreaterThan(slope, Vector<double>.Zero);
        }

        return Vector.ConditionalSelect(isSolved, x, new Vector<double>(double.NaN));
    }
}
