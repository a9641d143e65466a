namespace TofCloud.Functions.Contracts;

/// <param name="HasChanges">Whether files or configuration have changed since the last run began.</param>
internal sealed record DatasetInfo(string Name, int? PublishedRun, int? ActiveRun, int? QueuedRun, bool HasChanges);

internal sealed record DatasetList(IReadOnlyList<DatasetInfo> Datasets);

internal sealed record DatasetStatus(
    DatasetInfo Dataset, Configuration Configuration, RunInfo? Published, RunInfo? Latest, IReadOnlyList<QuarantinedFile> Quarantined);

internal sealed record Configuration(
    string? Settings, string? Sheet, string? Calibrants, RunReference? Reference, double QuietMinutes, string? Compare);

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
    string? Compare = null);

/// <param name="Content">Null where the name is that of a built-in set of calibrants.</param>
internal sealed record Attachment(string Name, byte[]? Content = null);

/// <param name="Run">Null stands for the run that is published now.</param>
internal sealed record RunReference(string Dataset, int? Run = null);

internal sealed record QuarantinedFile(string Path, string Cause);
