using System.Text.Json;
using System.Text.Json.Serialization;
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

    public static Task<RunSummary> LoadAsync(RunContext context, CancellationToken cancellation) => context.OnceAsync(
        ScratchNames.Summary,
        async () => JsonSerializer.Deserialize(
            await context.Scratch.RequireAsync(ScratchNames.Summary, cancellation), SummaryJson.Default.RunSummary)!);

    public Task SaveAsync(RunContext context, CancellationToken cancellation) =>
        context.Scratch.WriteAsync(
            ScratchNames.Summary, JsonSerializer.SerializeToUtf8Bytes(this, SummaryJson.Default.RunSummary), cancellation);
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    UseStringEnumConverter = true,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(RunSummary))]
internal sealed partial class SummaryJson : JsonSerializerContext;
