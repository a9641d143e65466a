using System.Text.Json;
using System.Text.Json.Serialization;
using TofCloud.Core.Alignment;
using TofCloud.Core.Calibration;
using TofCloud.Core.Features;
using TofCloud.Core.Intensities;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Pipeline.Runs;

/// <summary>
/// What a run learned about its dataset, filled in step by step. It is published, so that later spectra
/// can be given the same axis and columns.
/// </summary>
internal sealed record RunModel
{
    public const string FileName = "model.json";

    public int FormatVersion { get; init; } = Versions.Format;

    public required AlignmentModel Alignment { get; init; }

    public DatasetCalibration? Calibration { get; init; }

    public DatasetModes? Modes { get; init; }

    [JsonIgnore]
    public DatasetModes KnownModes => Modes ?? DatasetModes.Unknown;

    public FeatureSet Features { get; init; } = new([], []);

    public string[] FeatureNames { get; init; } = [];

    /// <summary>Null when no run came before.</summary>
    public FeatureLineage? Lineage { get; init; }

    public FeatureIons? Ions { get; init; }

    /// <summary>How the areas were measured. A model that does not say has <see cref="CellMeasurement.PeakAreas"/>.</summary>
    public CellMeasurement Measurement { get; init; }

    /// <summary>What normalisation by response needs, when that is used.</summary>
    public ResponseModel? Response { get; init; }

    /// <summary>The median spectrum of probabilistic quotient normalisation, when that is used.</summary>
    public float[]? QuotientReference { get; init; }

    public LabEffects? LabEffects { get; init; }

    /// <summary>False when places on the dataset's axis are flight times, because nothing calibrates them.</summary>
    [JsonIgnore]
    public bool HasMasses => Alignment.IsMassAxis || Calibration?.Fits.Length > 0;

    /// <summary>With the alignment, the calibration and the features.</summary>
    public static Task<RunModel> FeaturesAsync(RunContext context, CancellationToken cancellation) =>
        LoadAsync(context, context.Scratch, ScratchNames.FeatureModel, cancellation);

    public static Task<RunModel> CompleteAsync(RunContext context, CancellationToken cancellation) =>
        LoadAsync(context, context.Results, FileName, cancellation);

    /// <summary>The model of an earlier run.</summary>
    /// <param name="what">How messages name that run.</param>
    /// <exception cref="InvalidDataException">There is none, or it cannot be used.</exception>
    public static async Task<RunModel> ReadReferenceAsync(IStore results, string what, CancellationToken cancellation)
    {
        byte[] json = await results.ReadAsync(FileName, cancellation)
            ?? throw new InvalidDataException($"{what} has no {FileName}. Give the results of an earlier run.");
        try
        {
            using JsonDocument document = JsonDocument.Parse(json);
            Versions.RequireKnownFormat(document.RootElement.GetProperty("format_version").GetInt32(), what);
            return document.Deserialize(ModelJson.Default.RunModel)!;
        }
        catch (Exception error) when (error is JsonException or KeyNotFoundException or InvalidOperationException)
        {
            throw new InvalidDataException($"{what} has a damaged {FileName} ({error.Message}). Restore it, or repeat that run.", error);
        }
    }

    public Task SaveAsync(IStore store, string name, CancellationToken cancellation) =>
        store.WriteAsync(name, JsonSerializer.SerializeToUtf8Bytes(this, ModelJson.Default.RunModel), cancellation);

    public static Task<RunModel> LoadAsync(
        RunContext context, IStore store, string name, CancellationToken cancellation) => context.OnceAsync(
        name,
        async () => JsonSerializer.Deserialize(await store.RequireAsync(name, cancellation), ModelJson.Default.RunModel)!);
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    UseStringEnumConverter = true,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(RunModel))]
internal sealed partial class ModelJson : JsonSerializerContext;
