using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Report.Page;
using TofCloud.Pipeline.Report.Sampling;

namespace TofCloud.Pipeline.Report.Sections;

/// <summary>A few survey spectra from their raw files, with what was found in them.</summary>
internal static class SpectraSection
{
    private const int MostSpectra = 6;
    private const int MostLabs = 4;

    public static async Task<Section?> OfAsync(RunDigest run, CancellationToken cancellation) => run.Surveys is [] ? null : new Section(
        "spectra", "Spectra", "Raw spectra and their peaks", await SpectrumFigure.OfStoredAsync(run, Choose(run.Surveys), cancellation));

    /// <summary>All when they are few. Otherwise a typical one of each laboratory, the poorest, and a flagged one.</summary>
    private static IEnumerable<(string Name, SampledRow Row)> Choose(SampledRow[] sample)
    {
        if (sample.Length <= MostSpectra)
        {
            bool areNamesDistinct = sample.DistinctBy(row => row.Row.Entry.Sample).Count() == sample.Length;
            return sample.OrderBy(row => row.Position).Select(row => (areNamesDistinct ? row.Row.Entry.Sample : row.Row.Entry.Path, row));
        }

        SampledRow[] rows = SpectrumFigure.CheapToRead(sample);
        IEnumerable<(string, SampledRow)> typical = rows.GroupBy(row => row.Lab).Take(MostLabs).OrderBy(lab => lab.Key)
            .Select(lab => ($"Typical of {lab.First().Row.Entry.Lab}", lab.OrderBy(row => row.Row.Peaks).ElementAt(lab.Count() / 2)));
        IEnumerable<(string, SampledRow)> flagged = rows.Where(row => (row.Row.Faults & ~SpectrumFaults.Duplicate) != 0)
            .DistinctBy(row => row.Row.Faults)
            .Select(row => ($"Flagged {string.Join(", ", row.Row.Flags)}", row));
        SampledRow poorest = rows.MinBy(row => row.Row.Peaks)!, richest = rows.MaxBy(row => row.Row.Peaks)!;
        (string Name, SampledRow Row)[] choices =
            [.. typical, .. flagged.Take(1), ("Few peaks", poorest), ("Many peaks", richest), .. flagged];
        return choices.DistinctBy(choice => choice.Row.Position).Take(MostSpectra);
    }
}
