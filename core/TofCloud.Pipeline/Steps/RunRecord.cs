using System.Text.Encodings.Web;
using System.Text.Json;
using TofCloud.Core.Calibration;
using TofCloud.Formats.Reading;
using TofCloud.Pipeline.Cataloguing;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Inputs;
using TofCloud.Pipeline.Lineage;
using TofCloud.Pipeline.Processing;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Summarising;

namespace TofCloud.Pipeline.Steps;

/// <summary>Writes run.json: what was read, with which settings, and what was written. It comes last.</summary>
internal static class RunRecord
{
    public const string FileName = RunSummary.RecordName;

    public static readonly JsonWriterOptions Readable = new()
    {
        Indented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static async Task WriteAsync(RunContext context, CancellationToken cancellation)
    {
        RunPlan plan = await context.PlanAsync(cancellation);
        RunSummary summary = await RunSummary.LoadAsync(context, cancellation);
        IReadOnlyList<string> files = await context.Results.ListAsync(cancellation);
        await context.Results.WriteAsync(
            FileName,
            async stream =>
            {
                await using var json = new Utf8JsonWriter(stream, Readable);
                json.WriteStartObject();
                json.WriteNumber("format_version", Versions.Format);
                json.WriteString("version", Versions.Product);
                json.WritePropertyName("settings");
                JsonSerializer.Serialize(json, plan.Request.Settings, SettingsJson.Default.Settings);
                json.WritePropertyName("summary");
                JsonSerializer.Serialize(json, summary, SummaryJson.Default.RunSummary);
                WriteRequest(json, plan.Request, context.Reference is not null);
                await StableNames.WriteRecordAsync(context, json, cancellation);
                await IonRecord.WriteAsync(context, json, cancellation);
                json.WriteTexts("sheet_warnings", (await context.CatalogAsync(cancellation)).SheetWarnings);
                json.WriteTexts("files", files.Where(name => name != FileName).Order(StringComparer.Ordinal));
                await WriteInputsAsync(context, plan, json, cancellation);
                json.WriteEndObject();
            },
            cancellation);
    }

    /// <summary>The results that a run.json lists, itself included. None when the text is not such a file.</summary>
    public static IReadOnlyList<string> FilesOf(byte[] runJson)
    {
        try
        {
            using JsonDocument document = JsonDocument.Parse(runJson);
            _ = document.RootElement.GetProperty("format_version");
            JsonElement files = document.RootElement.GetProperty("files");
            return [.. files.EnumerateArray().Select(name => name.GetString()).OfType<string>(), FileName];
        }
        catch (Exception error) when (error is JsonException or KeyNotFoundException or InvalidOperationException)
        {
            return [];
        }
    }

    private static void WriteRequest(Utf8JsonWriter json, RunRequest request, bool hasReference)
    {
        json.WriteString("sheet", request.Sheet?.Name);
        json.WriteBoolean("aligned_to_reference", hasReference);
        json.WriteStartArray("calibrants");
        foreach (Calibrant calibrant in request.Calibrants ?? [])
        {
            json.WriteStartObject();
            json.WriteString("name", calibrant.Name);
            json.WriteNumber("mz", calibrant.Mz);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static async Task WriteInputsAsync(RunContext context, RunPlan plan, Utf8JsonWriter json, CancellationToken cancellation)
    {
        List<SkippedFile> skipped = [];
        json.WriteStartArray("inputs");
        await foreach (SourceManifest[] manifests in ProcessStep.ManifestsAsync(context, plan, cancellation))
        {
            foreach (SourceManifest manifest in manifests)
            {
                skipped.AddRange(manifest.Skipped);
                foreach (InputDigest input in manifest.Inputs)
                {
                    json.WriteStartObject();
                    json.WriteString("path", input.Path);
                    json.WriteNumber("bytes", input.Bytes);
                    json.WriteString("sha256", input.Sha256);
                    json.WriteEndObject();
                }
            }

            await json.FlushAsync(cancellation);
        }

        json.WriteEndArray();
        json.WriteStartArray("skipped");
        foreach (SkippedFile file in skipped)
        {
            json.WriteStartObject();
            json.WriteString("path", file.Path);
            json.WriteString("reason", file.Reason);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
