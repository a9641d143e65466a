using System.Collections.Concurrent;
using TofCloud.Formats.Sheets;
using TofCloud.Functions.Common;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Erasing;
using TofCloud.Functions.Uploads;
using TofCloud.Pipeline.Cataloguing;
using TofCloud.Pipeline.Processing;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Functions.Labs;

/// <summary>
/// Works a laboratory's own sheet into its dataset's. Each spectrum that it describes gets a row under its whole path, so that
/// a short name such as S1 cannot reach the S1 of another laboratory. Runs and withdrawals go on knowing only one sheet.
/// </summary>
internal sealed class LabSheets(DatasetCatalog datasets, Attachments attachments, UploadListing listing, UploadProcessor uploads)
{
    private const int ConcurrentReads = 16, MostWarnings = 10;

    private static readonly StringComparer AnyCase = StringComparer.OrdinalIgnoreCase;

    public async Task<SheetOutcome> MergeAsync(DatasetEntity dataset, string lab, Attachment given, CancellationToken cancellation)
    {
        SampleSheet own = new SheetFile(given.Name, given.Content ?? throw ServiceException.BadRequest("The sheet has no content.")).Read();
        (string Path, string? Sample)[] spectra = await SpectraAsync(dataset, lab, cancellation);
        (string Path, string? Sample)[] described = Array.FindAll(spectra, one => own.Match(one.Path, one.Sample) is not null);
        if (described.Length == 0)
        {
            throw ServiceException.BadRequest(spectra is [var first, ..]
                ? $"No row of the sheet names one of the laboratory's spectra, such as '{first.Path}'. Check its paths or samples."
                : "The laboratory has no spectra in this dataset. Upload them first, and then send the sheet.");
        }

        byte[] merged = Merge(await attachments.SheetAsync(dataset.Sheet, cancellation), own, described);
        string name = Path.ChangeExtension(Attachments.NameOf(dataset.Sheet) ?? "samples", ".csv");
        _ = new SheetFile(name, merged).Read();
        string saved = await attachments.SaveAsync(name, merged, cancellation);
        await datasets.ChangeAsync(
            dataset.Name,
            now =>
            {
                now.Sheet = (now.Sheet == dataset.Sheet || now.Sheet == saved) && now.Erasure is null
                    ? saved
                    : throw ServiceException.Conflict("The dataset's sheet is being changed by someone else. Send yours again shortly.");
                return true;
            },
            cancellation);
        await datasets.NoteChangeAsync(dataset.Name, cancellation);
        return new SheetOutcome(described.Length, spectra.Length, [.. own.Review(spectra).Take(MostWarnings)]);
    }

    /// <summary>A cell that the laboratory leaves empty keeps the value that it had. It cannot give its spectra to another.</summary>
    private static byte[] Merge(SampleSheet? shared, SampleSheet own, (string Path, string? Sample)[] described)
    {
        string[] columns = [.. (shared?.Columns ?? []).Union(own.Columns, AnyCase)];
        string?[] ValuesOf(SampleSheet? sheet, SheetRow? row)
        {
            IEnumerable<(string Column, string? Value)> cells = (sheet?.Columns ?? []).Zip(row?.Values ?? []);
            return [.. columns.Select(name => cells.FirstOrDefault(cell => AnyCase.Equals(name, cell.Column)).Value)];
        }

        SheetRow RowOf((string Path, string? Sample) spectrum)
        {
            (SheetRow? before, SheetRow now) = (shared?.Match(spectrum.Path, spectrum.Sample), own.Match(spectrum.Path, spectrum.Sample)!);
            string?[] values = [.. ValuesOf(own, now).Zip(ValuesOf(shared, before), (given, earlier) => given ?? earlier)];
            return new SheetRow(0, SheetIndex.Anchor + spectrum.Path, before?.Lab, now.Sample ?? before?.Sample, values);
        }

        // Two rows for one path would make the sheet unreadable, however each spells it.
        SheetRow[] added = Array.ConvertAll(described, RowOf);
        SampleSheet replacing = new SheetFile("samples.csv", SheetEditing.Write(columns, added)).Read();
        IEnumerable<SheetRow> staying = (shared?.Rows ?? []).Where(row => !replacing.HasRowFor(row.Path));
        return SheetEditing.Write(columns, staying.Select(row => row with { Values = ValuesOf(shared, row) }).Concat(added));
    }

    private async Task<(string Path, string? Sample)[]> SpectraAsync(DatasetEntity dataset, string lab, CancellationToken cancellation)
    {
        ConcurrentBag<SourceManifest> manifests = [];
        SourceProcessor processor = uploads.ProcessorOf(dataset);
        await Parallel.ForEachAsync(
            listing.SourcesAsync(lab, dataset.Name, cancellation),
            new ParallelOptions { MaxDegreeOfParallelism = ConcurrentReads, CancellationToken = cancellation },
            async (source, token) => manifests.Add(await processor.ProcessAsync(source, token)));
        return
        [
            .. manifests.SelectMany(manifest => manifest.Items)
                .Select(item => (Path: SpectrumNames.KeyOf(item.Path), item.Sample))
                .DistinctBy(spectrum => spectrum.Path)
                .OrderBy(spectrum => spectrum.Path, StringComparer.Ordinal),
        ];
    }
}
