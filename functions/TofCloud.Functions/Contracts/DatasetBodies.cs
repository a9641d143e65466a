using System.Text.Json.Serialization;

namespace TofCloud.Functions.Contracts;

/// <param name="HasChanges">Whether files or configuration have changed since the last run began.</param>
internal sealed record DatasetInfo(string Name, int? PublishedRun, int? ActiveRun, int? QueuedRun, bool HasChanges);

internal sealed record DatasetList(IReadOnlyList<DatasetInfo> Datasets);

/// <param name="LastEventAt">When the blob trigger last brought one of its files.</param>
internal sealed record DatasetStatus(
    DatasetInfo Dataset,
    Configuration Configuration,
    RunInfo? Published,
    RunInfo? Latest,
    IReadOnlyList<QuarantinedFile> Quarantined,
    DateTimeOffset? LastEventAt);

internal enum TableLayout
{
    /// <summary>A row for each cell of the matrix.</summary>
    Full,

    /// <summary>Rows for spectra, features and laboratories only. The routes give the same answers.</summary>
    Compact,
}

internal sealed record Configuration(
    string? Settings, string? Sheet, string? Calibrants, RunReference? Reference, double QuietMinutes, string? Compare, TableLayout Tables);

/// <summary>What is left out stays as it is.</summary>
/// <param name="Clear">Names of the other fields, which return to their defaults.</param>
/// <param name="Compare">The column of the sample sheet whose groups are compared.</param>
internal sealed record ConfigurationChange(
    string? Settings = null,
    Attachment? Sheet = null,
    Attachment? Calibrants = null,
    RunReference? Reference = null,
    double? QuietMinutes = null,
    IReadOnlyList<string>? Clear = null,
    string? Compare = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] TableLayout? Tables = null);

/// <param name="Content">Null where the name is that of a built-in set of calibrants.</param>
/// <param name="Upload">In place of the content: the id of a <see cref="SheetUpload"/> to which it was sent.</param>
internal sealed record Attachment(
    string Name, byte[]? Content = null, [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] Guid? Upload = null);

/// <summary>Where to put a sample sheet that is too large for a request.</summary>
internal sealed record SheetUpload(Guid Id, Uri Url, DateTimeOffset ExpiresAt);

/// <param name="Run">Null stands for the run that is published now.</param>
internal sealed record RunReference(string Dataset, int? Run = null);

internal sealed record QuarantinedFile(string Path, string Cause);
