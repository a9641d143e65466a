namespace TofCloud.Functions.Contracts;

internal enum ErasureKind
{
    /// <summary>Of one sample.</summary>
    Withdrawal,

    /// <summary>Of a whole dataset.</summary>
    Deletion,

    /// <summary>Of the cached results that no run needs.</summary>
    Cache,
}

internal enum ErasureState
{
    Running,
    Done,

    /// <summary>An obstacle appeared before it began, and nothing was erased.</summary>
    Refused,
}

/// <param name="Lab">Null means every laboratory that has a sample of this name, or the token's own.</param>
internal sealed record WithdrawalRequest(string Sample, string? Lab = null, bool DryRun = false);

/// <summary>What an erasure would take.</summary>
/// <param name="Paths">The raw files of a withdrawal. Those of a whole dataset are only counted.</param>
/// <param name="Runs">The runs whose results go.</param>
/// <param name="Obstacles">Nothing is erased while there is one. Each says what to do.</param>
internal sealed record ErasurePlan(
    IReadOnlyList<string> Labs,
    int Spectra,
    int Files,
    long Bytes,
    IReadOnlyList<string> Paths,
    int SheetRows,
    IReadOnlyList<int> Runs,
    IReadOnlyList<string> Obstacles,
    IReadOnlyList<string> Notes);

/// <summary>The record of an erasure. It names neither the sample nor a file.</summary>
/// <param name="NewRun">The run that was started without the sample.</param>
/// <param name="Sha256">Of the sample's raw files, earlier versions included.</param>
/// <param name="NotErased">What is out of the service's reach.</param>
internal sealed record ErasureReceipt(
    string Id,
    ErasureKind Kind,
    ErasureState State,
    string? Lab,
    DateTimeOffset StartedAt,
    DateTimeOffset? FinishedAt,
    int Spectra,
    int Files,
    long Bytes,
    int SheetRows,
    IReadOnlyList<int> Runs,
    int CachedResults,
    int? NewRun,
    IReadOnlyList<string> Sha256,
    string? Message,
    IReadOnlyList<string> NotErased);

/// <param name="Receipt">Null for a dry run.</param>
internal sealed record ErasureReport(ErasurePlan Plan, ErasureReceipt? Receipt);

internal sealed record ReceiptList(IReadOnlyList<ErasureReceipt> Receipts);
