namespace TofCloud.Functions.Common;

/// <summary>The app settings named <c>TofCloud__*</c>.</summary>
internal sealed record ServiceOptions
{
    public const string Section = "TofCloud";

    /// <summary>How long a changed dataset must be left alone before it is aligned unasked. Zero means never.</summary>
    public double QuietMinutes { get; init; } = 10;

    /// <summary>How many datasets are aligned at a time; the others wait their turn.</summary>
    public int ConcurrentRuns { get; init; } = 4;

    /// <summary>
    /// The largest matrix of which every cell gets a table row of its own; in a larger one only detected peaks do.
    /// An account takes 20,000 rows a second, so the default is about 40 minutes of loading.
    /// </summary>
    public long DenseCells { get; init; } = 50_000_000;

    /// <summary>A dataset of up to this many files or pairs is aligned by one instance. With zero, every run fans out.</summary>
    public int SmallRunSources { get; init; } = 10_000;

    /// <summary>The most rows that all runs' tables may have together. Only an emulator needs a limit.</summary>
    public long? MostTableRows { get; init; }

    /// <summary>The SHA-256 of the first administrator token, so that the token itself is in no setting.</summary>
    public string? FirstTokenHash { get; init; }

    public bool IsDense(int spectra, int features) => (long)spectra * features <= DenseCells;
}
