using System.Text.Json;
using System.Text.Json.Serialization;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Pipeline.Summarising;

internal sealed record FailedSpectrum(string Path, string Message);

/// <summary>The verdict on a run. Scatter is the median standard deviation of m/z over the key features.</summary>
/// <param name="Flags">How many spectra carry each flag.</param>
/// <param name="HeldOutPpm">The mean scatter of landmarks that were left out of their spectrum's fit.</param>
/// <param name="Failures">The first <see cref="MostFailures"/>; the spectra table has all.</param>
internal sealed record RunSummary(
    int Spectra,
    int Ok,
    int Flagged,
    int Failed,
    int MsmsSpectra,
    int SkippedFiles,
    long Peaks,
    int Features,
    int KeyFeatures,
    double? ScatterBeforePpm,
    double? ScatterAfterPpm,
    double? HeldOutPpm,
    IReadOnlyDictionary<string, int> Flags,
    IReadOnlyList<LabSummary> Labs,
    IReadOnlyList<FailedSpectrum> Failures,
    IReadOnlyList<string> Warnings)
{
    public const int MostFailures = 100;

    /// <summary>The published file that holds it.</summary>
    public const string RecordName = "run.json";

    /// <summary>What the scatter after alignment would be if the key features had taken no part in their own correction.</summary>
    public double? ScatterHeldOutPpm { get; init; }

    /// <summary>What the calibrants achieved, where they were found.</summary>
    public string? Calibrants { get; init; }

    /// <summary>Null in the results of a release that had none, as are the scorecards.</summary>
    public PoolingOutcome? Pooling { get; init; }

    public ComparisonOutcome? Comparison { get; init; }

    /// <summary>The laboratories with a finding, the worst first.</summary>
    [JsonIgnore]
    public IEnumerable<LabSummary> TroubledLabs =>
        Labs.Where(lab => lab.Scorecard?.Findings.Count > 0).OrderByDescending(lab => lab.Scorecard!.Severity);

    public static Task<RunSummary> LoadAsync(RunContext context, CancellationToken cancellation) =>
        context.OnceAsync(ScratchNames.Summary, () => ReadAsync(context, ScratchNames.Summary, cancellation));

    /// <summary>The summary before the study has been assessed.</summary>
    public static Task<RunSummary> LoadDraftAsync(RunContext context, CancellationToken cancellation) =>
        ReadAsync(context, ScratchNames.DraftSummary, cancellation);

    /// <summary>The summary in a published run.json.</summary>
    public static RunSummary OfRecord(byte[] runJson)
    {
        using JsonDocument record = JsonDocument.Parse(runJson);
        Versions.RequireKnownFormat(record.RootElement.GetProperty("format_version").GetInt32(), RecordName);
        return record.RootElement.GetProperty("summary").Deserialize(SummaryJson.Default.RunSummary)!;
    }

    public Task SaveAsync(RunContext context, string name, CancellationToken cancellation) =>
        context.Scratch.WriteAsync(name, JsonSerializer.SerializeToUtf8Bytes(this, SummaryJson.Default.RunSummary), cancellation);

    private static async Task<RunSummary> ReadAsync(RunContext context, string name, CancellationToken cancellation) =>
        JsonSerializer.Deserialize(await context.Scratch.RequireAsync(name, cancellation), SummaryJson.Default.RunSummary)!;
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    UseStringEnumConverter = true,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(RunSummary))]
[JsonSerializable(typeof(PoolingOutcome))]
internal sealed partial class SummaryJson : JsonSerializerContext;
