using System.Numerics.Tensors;
using TofCloud.Core.Numerics;
using TofCloud.Formats.Points;
using TofCloud.Formats.Reading;

namespace TofCloud.Formats.Readers.Tables;

/// <summary>The ways in which rows of numbers fail to be one spectrum.</summary>
internal static class TableFaults
{
    /// <summary>A table whose header names no axis must be this long to count as a spectrum by its numbers alone.</summary>
    public const int FewestUnnamedRows = 50;

    public const string NameColumns =
        "Name the columns 'mz' and 'intensity' in a header, or set reading.mz_column and reading.intensity_column.";

    private const int FewestTellingRows = 8;

    // A trace with a point at every dalton has more rows than this.
    private const int MostRecords = 2000;

    // Below the one lie doses and scores, and above the other the numbers of patients.
    private const double LowestLikelyMz = 50, HighestWholeMz = 100_000;

    public static InvalidDataException BadRow(long number, string line) => Refusal.Of(
        $"Line {number}, {ReadFaults.Quote(line)}, is not a pair of numbers written like the other rows.", "Correct or remove that line.");

    public static InvalidDataException NotFinite(long number, string line) =>
        Refusal.Of($"Line {number}, {ReadFaults.Quote(line)}, holds NaN, no value or an infinite one.", "Correct or remove that line.");

    public static InvalidDataException BinNumbers(string column) => Refusal.Of(
        $"The column {ReadFaults.Quote(column)} holds bin or sample numbers, not m/z.", "Use the raw export, which has a mass axis.");

    /// <summary>Whether unnamed columns are whole ids beside a few classes, such as 0 and 1.</summary>
    public static bool AreClassLabels(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        if (first.Length is < 2 or > MostRecords || !ValueRuns.AreWhole(first) || !ValueRuns.AreWhole(second))
        {
            return false;
        }

        // One value throughout a trace is a dead detector, and must keep its row as an empty spectrum.
        double[] classes = [.. second.ToArray().Distinct()];
        return (classes.Length > 1 || first.Length < FewestTellingRows) && classes.All(label => label is >= -1 and <= 9)
            && (classes.Length <= first.Length / 2 || classes.Max() <= 2);
    }

    /// <summary>Refuses unnamed columns whose numbers speak against m/z and intensity.</summary>
    public static void RequireLikelyColumns(ReadOnlySpan<double> mz, ReadOnlySpan<double> intensity)
    {
        if (ValueRuns.AreFlightTimes(intensity, mz) || ValueRuns.AreFlightTimes(mz, intensity))
        {
            throw Refusal.Of(
                "The columns are m/z and flight time, as one rises with the root of the other.", "Export the intensities too.");
        }

        if (mz.Length < FewestTellingRows)
        {
            return;
        }

        double rising = ValueRuns.ShareOfSteps(mz, step => step > 0);
        bool isOrdered = rising is > 0.8 or 0;
        if (!isOrdered && Rising.Throughout(intensity))
        {
            throw Refusal.Of("The second column rises as m/z would, and the first does not.", NameColumns);
        }

        (double lowest, double highest) = (TensorPrimitives.Min(mz), TensorPrimitives.Max(mz));
        if (mz.Length < MostRecords && (highest < LowestLikelyMz || (lowest > HighestWholeMz && ValueRuns.AreWhole(mz))))
        {
            throw Refusal.Of($"The first column runs from {lowest} to {highest}, which is unlike m/z.", NameColumns);
        }

        bool isCounting = ValueRuns.ShareOfSteps(mz, step => step == 1) > 0.6;
        bool isUnsorted = !isOrdered && ValueRuns.ShareOfSteps(intensity, step => step <= 0) < 1;
        if ((isCounting || isUnsorted) && mz.Length < MostRecords && ValueRuns.AreWhole(mz)
            && intensity.ContainsAnyExcept(intensity[0]) && ValueRuns.NeighbourCorrelation(intensity) < 0.5)
        {
            throw Refusal.Of("The first column looks like numbered records, and the second like no trace.", NameColumns);
        }
    }

    /// <param name="run">Two rising runs of this length over the same masses are two spectra, not one out of order.</param>
    public static void RequireOneSpectrum(ReadOnlySpan<double> axis, int run)
    {
        for (int i = Math.Max(run, Rising.LengthOf(axis)); i + run <= axis.Length; i++)
        {
            bool startsAgain = axis[i] < axis[i - 1] && axis[i + (run / 2)] < axis[i - (run / 2)]
                && Rising.Throughout(axis.Slice(i - run, run)) && Rising.Throughout(axis.Slice(i, run));
            if (startsAgain && Overlap(axis[..i], axis[i..]))
            {
                throw Refusal.Of(
                    $"The axis starts again at point {i + 1}, so the file holds more than one spectrum.",
                    "Add a column 'sample' that tells them apart, or save each in a file of its own.");
            }
        }
    }

    private static bool Overlap(ReadOnlySpan<double> first, ReadOnlySpan<double> second) =>
        second[0] < first[first.Length / 2] && first[first.Length / 2] < second[^1] && first[0] < second[second.Length / 2];
}
