using System.Text;
using TofCloud.Formats.Sheets;
using TofCloud.Functions.Common;
using TofCloud.Functions.Contracts;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Functions.Datasets;

/// <summary>Checks a change of configuration as <c>tofcloud run</c> would, and applies all of it or none.</summary>
internal sealed class DatasetConfigurator(DatasetCatalog datasets, RunCatalog runs, Attachments attachments)
{
    public static readonly string[] Fields = ["settings", "sheet", "calibrants", "compare", "reference", "quiet_minutes", "tables"];

    // A table property holds 32,768 characters.
    private const int LongestSettings = 30_000, LongestColumn = 1000;

    public async Task<DatasetEntity> ApplyAsync(string name, ConfigurationChange change, CancellationToken cancellation)
    {
        if (change.Sheet is { Upload: { } upload })
        {
            return await ApplyUploadedAsync(name, change, upload, cancellation);
        }

        Check(change);
        RunEntity? reference = change.Reference is { } wanted
            ? await runs.ReadableAsync(await datasets.GetAsync(wanted.Dataset, cancellation), wanted.Run, cancellation)
            : null;
        string? referenceSettings = reference is null
            ? null
            : SettingsFile.ToNode(reference.ReadSettings() with { Comparison = new(), Output = new() }).ToJsonString();
        string? sheet = await SaveAsync(change.Sheet, cancellation);
        string? calibrants = await SaveAsync(change.Calibrants, cancellation);

        T? Next<T>(string field, T? given, T? present) => given ?? (change.Clear?.Contains(field) == true ? default : present);
        bool isNew = false;
        await datasets.GetOrAddAsync(name, cancellation);
        DatasetEntity changed = await datasets.ChangeAsync(
            name,
            dataset =>
            {
                string before = dataset.DescribeConfiguration();
                dataset.Settings = Next("settings", change.Settings, dataset.Settings);
                dataset.Sheet = Next("sheet", sheet, dataset.Sheet);
                dataset.Calibrants = Next("calibrants", calibrants, dataset.Calibrants);
                dataset.Compare = Next("compare", change.Compare, dataset.Compare);
                dataset.ReferenceDataset = Next("reference", reference?.Dataset, dataset.ReferenceDataset);
                dataset.ReferenceRun = Next("reference", reference?.Number, dataset.ReferenceRun);
                dataset.ReferenceSettings = Next("reference", referenceSettings, dataset.ReferenceSettings);
                dataset.QuietMinutes = Next("quiet_minutes", change.QuietMinutes, dataset.QuietMinutes);
                TableLayout? layout = dataset.HasCompactTables ? TableLayout.Compact : null;
                dataset.HasCompactTables = Next("tables", change.Tables, layout) == TableLayout.Compact;
                if (dataset is { Calibrants: not null, ReferenceRun: not null })
                {
                    throw ServiceException.BadRequest(
                        "A dataset cannot have both calibrants and a reference run, whose mass axis is kept. Clear one of them.");
                }

                isNew |= before != dataset.DescribeConfiguration();
                return true;
            },
            cancellation);
        if (isNew && changed.LastRun > 0)
        {
            await datasets.NoteChangeAsync(name, cancellation);
        }

        return changed;
    }

    private static void Check(ConfigurationChange change)
    {
        if (change.Clear?.Except(Fields).Any() == true)
        {
            throw ServiceException.BadRequest($"Only these can be cleared: {string.Join(", ", Fields)}.");
        }

        if (change.Compare is { Length: 0 or > LongestColumn })
        {
            throw ServiceException.BadRequest($"Name the column to compare with 1 to {LongestColumn} characters.");
        }

        if (change.QuietMinutes < 0)
        {
            throw ServiceException.BadRequest("The quiet time cannot be negative. Zero turns runs without a request off.");
        }

        if (change.Settings is { } settings)
        {
            _ = settings.Length <= LongestSettings
                ? SettingsFile.Read("The settings", Encoding.UTF8.GetBytes(settings))
                : throw ServiceException.BadRequest($"The settings have {settings.Length} characters; keep them to {LongestSettings}.");
        }

        if (change.Sheet is { } sheet)
        {
            _ = new SheetFile(sheet.Name, sheet.Content ?? throw ServiceException.BadRequest("The sample sheet has no content.")).Read();
        }

        if (change.Calibrants is { } calibrants)
        {
            _ = calibrants.Content is null
                ? Attachments.BuiltIn(calibrants.Name)
                : CalibrantsFile.Read(calibrants.Name, new MemoryStream(calibrants.Content));
        }
    }

    /// <summary>The upload is deleted once it is accepted or refused. After a failure of storage it stays for the next try.</summary>
    private async Task<DatasetEntity> ApplyUploadedAsync(string name, ConfigurationChange change, Guid id, CancellationToken cancellation)
    {
        Task DeleteUploadAsync() => attachments.Incoming(id).DeleteIfExistsAsync(cancellationToken: cancellation);
        try
        {
            var sheet = new Attachment(change.Sheet!.Name, await attachments.ReadIncomingAsync(id, cancellation));
            DatasetEntity changed = await ApplyAsync(name, change with { Sheet = sheet }, cancellation);
            await DeleteUploadAsync();
            return changed;
        }
        catch (Exception refusal) when (refusal is ServiceException or InvalidDataException)
        {
            await DeleteUploadAsync();
            throw;
        }
    }

    private async Task<string?> SaveAsync(Attachment? attachment, CancellationToken cancellation) =>
        attachment?.Content is { } content ? await attachments.SaveAsync(attachment.Name, content, cancellation) : attachment?.Name;
}
