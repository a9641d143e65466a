using TofCloud.Core.Numerics;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Report.Page;
using TofCloud.Pipeline.Report.Sampling;
using static TofCloud.Pipeline.Report.Page.Words;

namespace TofCloud.Pipeline.Report.Sections;

/// <summary>What the MS/MS spectra gave.</summary>
internal static class FragmentsSection
{
    private const int FewestForOverview = 3;

    public static async Task<Section?> OfAsync(RunDigest run, CancellationToken cancellation)
    {
        SampledRow[] rows = run.FragmentSpectra;
        if (rows.Length == 0)
        {
            return null;
        }

        string typical = rows.Length > 1
            ? $" A typical one went from {Number(Robust.MedianOfFinite(rows.Select(row => (double)row.Row.Header!.Points)), 0)} points to "
                + $"{Number(Robust.MedianOfFinite(rows.Select(row => (double)row.Row.Peaks)), 0)} fragments."
            : "";
        SampledRow[] withPoints = [.. rows.Where(row => row.Row.Header!.Points > 0)];
        SampledRow[] drawable = [.. SpectrumFigure.CheapToRead(withPoints).OrderBy(row => row.Row.Peaks)];
        (string Name, SampledRow Row)[] examples = drawable.Length == 0
            ? []
            : [("Typical", drawable[drawable.Length / 2]), ("Many fragments", drawable[^1]), ("Few fragments", drawable[0])];
        Html? spectra = examples.Length == 0
            ? null
            : await SpectrumFigure.OfStoredAsync(run, examples.DistinctBy(example => example.Row.Position), cancellation);
        return new Section(
            "fragments",
            "MS/MS",
            "MS/MS spectra",
            $"""
            <p>{Count(run.FragmentSpectrumCount, "MS/MS spectrum", "MS/MS spectra")} gave
            {Count(run.FragmentCount, "fragment", "fragments")}, which are in the <code>fragments</code> table.{typical}</p>
            {(rows.Length >= FewestForOverview ? Overview(run, [.. rows.OrderBy(row => row.Position)]) : null)}
            {spectra}
            """);
    }

    private static Html Overview(RunDigest run, SampledRow[] rows)
    {
        SpectrumInfo[] infos = [.. rows.Select(row => row.Row.Header!.Info)];
        string precursors = infos.Any(info => info.Precursor is not null) ? ", and on the right their precursors" : "";
        return ChartData.Figure(
            "fragments",
            $"How many fragments the spectra have{precursors} "
                + $"({Share(rows.Length, run.FragmentSpectrumCount, "spectrum", "spectra")}); "
                + "one with only a handful will rarely identify a peptide.",
            json =>
            {
                json.WriteNames("paths", rows.Select(row => row.Row.Entry.Path));
                json.WriteIntegers("fragments", rows.Select(row => row.Row.Peaks));
                json.WriteIntegers("charges", infos.Select(info => info.Precursor?.Charge ?? 0));
                json.WriteDoubles("precursorMz", infos.Select(info => info.Precursor?.Mz ?? double.NaN));
                json.WriteSingles("minutes", infos.Select(info => info.RetentionTimeSeconds / 60 ?? double.NaN));
            });
    }
}
