using TofCloud.Formats.Parsing;
using TofCloud.Formats.Reading;

namespace TofCloud.Formats.Readers.Bruker;

/// <summary>Bruker's high-precision calibration (HPC): a polynomial in m/z that is taken off between two bounds.</summary>
/// <param name="Definition">The value of <c>HPCStr</c>, which holds the coefficients.</param>
internal sealed record HighPrecisionCorrection(double LowMz, double HighMz, string Definition)
{
    /// <returns>Null when it is not in use.</returns>
    public static HighPrecisionCorrection? From(AcquParameters acqu) =>
        string.Equals(acqu.Text("HPClUse"), "yes", StringComparison.OrdinalIgnoreCase)
        && acqu.Number("HPClOrd") > 0 && acqu.Number("HPClBLo") is > 0 and double low && acqu.Number("HPClBHi") is > 0 and double high
            ? new HighPrecisionCorrection(low, high, acqu.Text("HPCStr") ?? acqu.Text("NTBCal") ?? "")
            : null;

    /// <param name="mz">Rising, and still rising afterwards.</param>
    public void Apply(Span<double> mz)
    {
        double[] coefficients = Coefficients();
        int first = mz.BinarySearch(LowMz) is < 0 and int below ? ~below : mz.BinarySearch(LowMz);
        int end = first;
        for (; end < mz.Length && mz[end] <= HighMz; end++)
        {
            double correction = 0;
            for (int k = coefficients.Length - 1; k >= 0; k--)
            {
                correction = (correction * mz[end]) + coefficients[k];
            }

            mz[end] -= correction;
        }

        if (end > first)
        {
            EaseSeam(mz, first, direction: -1);
            EaseSeam(mz, end - 1, direction: 1);
        }
    }

    /// <summary>
    /// The correction jumps at its bounds. Where that would fold the axis back, the uncorrected samples next to the
    /// bound are drawn together until it rises again, so that no sample is lost.
    /// </summary>
    private static void EaseSeam(Span<double> mz, int inside, int direction)
    {
        int folded = 0;
        for (int at = inside + direction; (uint)at < (uint)mz.Length && direction * (mz[at] - mz[inside]) <= 0; at += direction)
        {
            folded++;
        }

        int anchor = Math.Clamp(inside + (direction * ((2 * folded) + 1)), 0, mz.Length - 1);
        int span = Math.Abs(anchor - inside);
        for (int k = 1; folded > 0 && k < span; k++)
        {
            mz[inside + (direction * k)] = mz[inside] + ((mz[anchor] - mz[inside]) * k / span);
        }
    }

    private double[] Coefficients()
    {
        string[] words = Definition.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        int vector = Array.IndexOf(words, "V1.0VectorDouble");
        int count = vector < 0 ? 0 : Numbers.Whole(Numbers.Parse(words.ElementAtOrDefault(vector + 1))) ?? 0;
        double[] coefficients = [.. words.Skip(vector + 2).Take(count).Select(Numbers.Parse).OfType<double>()];
        return count is > 0 and < 64 && coefficients.Length == count ? coefficients : throw Refusal.Of(
            "The high-precision calibration is switched on, but HPCStr lacks its coefficients.",
            "Copy the spectrum's folder again, or export it as mzML.");
    }
}
