using TofCloud.Core.Spectra;
using static System.FormattableString;

namespace TofCloud.Pipeline.Cataloguing;

/// <summary>
/// Text does not say how long it should be, so a cut shows only beside the laboratory's other text files. One method gives
/// many records of one range, while each cut falls somewhere else.
/// </summary>
internal static class CutOffText
{
    // A twentieth of the points is at least this share of the range in flight time. Calibrations differ by far less.
    private const double LeastLoss = 0.024;

    // Of the range: how closely the records of one method start and end together.
    private const double SameStart = 0.01, SameEnd = 0.005;

    // Several files that end at one place count as a method of their own, unless the longer ones outnumber them by this much.
    private const int Outnumbered = 3;

    /// <param name="spectra">Those of one laboratory and mode, each with the file that holds it.</param>
    /// <returns>For each, the evidence that it is cut off, or null.</returns>
    public static string?[] Find(IReadOnlyList<(string File, TextExtent Extent)> spectra)
    {
        // Rounding keeps the number of ranges small, however many spectra there are.
        RecordedRange[] ranges =
        [
            .. spectra.Where(spectrum => spectrum.Extent.IsDense).GroupBy(spectrum => Rounded(spectrum.Extent)).Select(same =>
                new RecordedRange(same.Key.Start, same.Key.End, same.First().Extent, same.Count(), same.DistinctBy(s => s.File).Count())),
        ];
        Dictionary<(double, double, bool), string?> verdicts = [];
        double[] listEnds =
            [.. spectra.Select(s => s.Extent).Where(e => !e.IsDense && !e.EndsInMidLine).Select(e => e.LastMzOrTime).Order()];
        bool isLineEndUsual =
            listEnds.Length >= Math.Max(2, spectra.Count(spectrum => spectrum.Extent is { IsDense: false, EndsInMidLine: true }));
        double usualListEnd = isLineEndUsual ? listEnds[listEnds.Length / 2] : double.NaN;
        return [.. spectra.Select(spectrum => Judge(spectrum.Extent))];

        string? Judge(TextExtent extent)
        {
            (double start, double end) = Rounded(extent);
            if (!verdicts.TryGetValue((start, end, extent.EndsInMidLine), out string? verdict))
            {
                verdicts[(start, end, extent.EndsInMidLine)] = verdict = BesideTraces(extent, start, end, ranges);
            }

            // A peak list ends at its last peak, so only a broken last line tells of a cut. A stump of a trace looks like a list.
            return extent.IsDense ? verdict
                : !extent.EndsInMidLine ? null
                : extent.LastMzOrTime < (1 - SameEnd) * usualListEnd ? Sentence(extent, usualListEnd) : verdict;
        }
    }

    private static string? BesideTraces(TextExtent extent, double start, double end, RecordedRange[] ranges)
    {
        RecordedRange[] companions = Array.FindAll(ranges, other => Math.Abs(other.Start - start) <= SameStart * Math.Abs(other.Span));
        RecordedRange[] longer = Array.FindAll(companions, other => (end - start) / other.Span is >= 0 and < 1 - LeastLoss);
        if (longer.Length == 0)
        {
            return null;
        }

        int SpectraLike(RecordedRange range) => longer.Where(other => other.EndsAt(range.End)).Sum(other => other.Spectra);
        RecordedRange whole = longer.MaxBy(SpectraLike)!;
        int witnesses = SpectraLike(whole);
        int peers = companions.Where(other => other.EndsAt(end)).Sum(other => other.Files);
        bool isCut = peers > 1 ? witnesses >= Outnumbered * peers : witnesses >= (extent.EndsInMidLine ? 1 : 2);
        return isCut ? Sentence(extent, whole.Example.LastMzOrTime) : null;
    }

    private static string Sentence(TextExtent extent, double usualEnd) =>
        Invariant($"It ends at {extent.LastMzOrTime:0.#}, while similar files of its laboratory go on to {usualEnd:0.#}, ")
        + "so it seems to be cut off. Copy or export it again.";

    // Samples are evenly spaced in the root of m/z.
    private static (double Start, double End) Rounded(TextExtent extent)
    {
        static double Root(double value) => Math.Sign(value) * Math.Sqrt(Math.Abs(value));
        (double start, double end) = (Root(extent.FirstMzOrTime), Root(extent.LastMzOrTime));
        double step = Math.Pow(2, Math.Floor(Math.Log2(Math.Max(Math.Abs(end - start), 1e-9))) - 9);
        return (Math.Round(start / step) * step, Math.Round(end / step) * step);
    }

    private sealed record RecordedRange(double Start, double End, TextExtent Example, int Spectra, int Files)
    {
        public double Span => End - Start;

        public bool EndsAt(double end) => Math.Abs(End - end) <= SameEnd * Math.Abs(Span);
    }
}
