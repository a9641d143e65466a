using TofCloud.Core.Spectra;

namespace TofCloud.Formats.Reading;

/// <summary>Compares the points that a file holds with the count that its header announces.</summary>
internal static class DeclaredLength
{
    // Instruments and converters are often out by a few samples.
    private const double HarmlessLoss = 0.01;

    public static bool IsShort(int held, double? declared) => held < ((1 - HarmlessLoss) * declared) - 1;

    /// <summary>For text whose last row is only half there.</summary>
    public static SpectrumInfo BrokenOff(SpectrumInfo info) => info with
    {
        IsTruncated = true,
        Notes = [.. info.Notes, $"The file breaks off in the middle of a row, so it is cut off. {ReadFaults.CopyAgain}"],
    };

    /// <summary>Adds a note for any difference, and marks the spectrum as truncated for a real loss.</summary>
    public static SpectrumInfo Check(SpectrumInfo info, int held, double? declared)
    {
        if (declared is null || declared == held)
        {
            return info;
        }

        bool isShort = IsShort(held, declared);
        string note = isShort
            ? Invariant($"The file declares {declared} points but holds only {held}, so it is cut off. {ReadFaults.CopyAgain}")
            : Invariant($"The file declares {declared} points; it holds {held}, which were read.");
        return info with { IsTruncated = isShort, Notes = [.. info.Notes, note] };
    }
}
