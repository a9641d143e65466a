using TofCloud.Functions.Contracts;
using TofCloud.Functions.Storage;

namespace TofCloud.Functions.Datasets;

internal sealed record RunId(string Dataset, int Number)
{
    /// <summary>The folder among a run's results that holds what only the service reads.</summary>
    public const string OwnFolder = ".service/";

    /// <summary>Dataset names may hold what an instance id may not, so a hash stands in.</summary>
    public string InstanceId() => $"run-{TableKey.Hash(Dataset, 24)}-{Number}";

    public BlobStore Results(StorageAccount storage) => new(storage.Results, $"{Dataset}/{Number}/");

    public BlobStore Cells(StorageAccount storage) => new(storage.Results, $"{Dataset}/{Number}/{OwnFolder}cells/");

    public BlobStore Kept(StorageAccount storage) => new(storage.Results, $"{Dataset}/{Number}/{OwnFolder}kept/");

    public BlobStore Scratch(StorageAccount storage) => new(storage.Scratch, $"{Dataset}/{Number}/");
}

/// <summary>A run's row, made when the run begins. The figures are there once its tables are loaded.</summary>
internal sealed class RunEntity : ConfiguredEntity
{
    public string Dataset { get; set; } = "";

    public int Number { get; set; }

    public RunState State { get; set; }

    /// <summary>The version of TofCloud that began the run.</summary>
    public string? Version { get; set; }

    /// <summary>Tells builds of one version apart.</summary>
    public string? Build { get; set; }

    /// <summary>The run whose feature names this one carries on: the one that was published when it began.</summary>
    public int? PreviousRun { get; set; }

    public int FormatVersion { get; set; }

    public DateTimeOffset? StartedAt { get; set; }

    public DateTimeOffset? FinishedAt { get; set; }

    /// <summary>When its Parquet files were whole, and its Azure Tables were begun.</summary>
    public DateTimeOffset? LoadingSince { get; set; }

    public string? Step { get; set; }

    public int? Chunk { get; set; }

    public int? Chunks { get; set; }

    public string? Message { get; set; }

    /// <summary>A hash of the names and ETags of the files, the configuration and the version.</summary>
    public string? Fingerprint { get; set; }

    public int? Sources { get; set; }

    public int? ReusedSources { get; set; }

    /// <summary>The run's figures as JSON, as they stand in run.json.</summary>
    public string? Summary { get; set; }

    /// <summary>The column names of the spectra and of the features, as JSON. Tables keep no order and no empty column.</summary>
    public string? SpectraColumns { get; set; }

    /// <inheritdoc cref="SpectraColumns"/>
    public string? FeatureColumns { get; set; }

    /// <summary>Whether its Azure Tables were deleted to make room. Its files are whole.</summary>
    public bool? TablesFreed { get; set; }

    public RunId Id() => new(Dataset, Number);
}
