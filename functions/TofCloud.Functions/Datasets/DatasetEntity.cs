using System.Text;
using TofCloud.Functions.Common;
using TofCloud.Functions.Storage;
using TofCloud.Pipeline.Configuration;

namespace TofCloud.Functions.Datasets;

/// <summary>What a run takes from its dataset beside the raw files. A run keeps a copy, which later changes leave alone.</summary>
internal abstract class ConfiguredEntity : Entity
{
    /// <summary>The text of a settings file.</summary>
    public string? Settings { get; set; }

    /// <summary>The sample sheet's blob among the attachments: <c>hash/file name</c>.</summary>
    public string? Sheet { get; set; }

    /// <summary>The same for a calibrants file, or, without a slash, the name of a built-in set.</summary>
    public string? Calibrants { get; set; }

    /// <summary>The column to compare, which outranks that of the settings.</summary>
    public string? Compare { get; set; }

    /// <summary>Whether the cells of the matrix get no table rows of their own.</summary>
    public bool HasCompactTables { get; set; }

    public string? ReferenceDataset { get; set; }

    public int? ReferenceRun { get; set; }

    /// <summary>The reference run's settings, which <see cref="Settings"/> changes instead of the defaults.</summary>
    public string? ReferenceSettings { get; set; }

    public void CopyConfiguration(ConfiguredEntity source)
    {
        (Settings, Sheet, Calibrants, Compare) = (source.Settings, source.Sheet, source.Calibrants, source.Compare);
        (ReferenceDataset, ReferenceRun, ReferenceSettings) = (source.ReferenceDataset, source.ReferenceRun, source.ReferenceSettings);
        HasCompactTables = source.HasCompactTables;
    }

    public bool HasReference(RunId run) => ReferenceDataset == run.Dataset && ReferenceRun == run.Number;

    public Settings ReadSettings()
    {
        Settings settings = new[] { ReferenceSettings, Settings }.OfType<string>().Aggregate(
            new Settings(), (basis, text) => SettingsFile.Read("The dataset's settings", Encoding.UTF8.GetBytes(text), basis));
        return Compare is null ? settings : settings with { Comparison = settings.Comparison with { Column = Compare } };
    }

    public string DescribeConfiguration() =>
        string.Join('\0', Settings, Sheet, Calibrants, ReferenceDataset, ReferenceRun, Compare, HasCompactTables);
}

/// <summary>
/// One row decides which run waits, which works and which readers see. It changes only under its ETag,
/// which makes it the lock that an orchestration's instance id is not.
/// </summary>
internal sealed class DatasetEntity : ConfiguredEntity
{
    public string Name { get; set; } = "";

    /// <summary>Overrides <see cref="ServiceOptions.QuietMinutes"/>.</summary>
    public double? QuietMinutes { get; set; }

    /// <summary>The highest run number given out. Numbers are never used twice.</summary>
    public int LastRun { get; set; }

    /// <summary>How many of those numbers belonged to a deleted dataset of this name.</summary>
    public int DeletedRuns { get; set; }

    public int? QueuedRun { get; set; }

    public DateTimeOffset? QueuedAt { get; set; }

    public int? ActiveRun { get; set; }

    public bool IsCancelling { get; set; }

    public int? PublishedRun { get; set; }

    /// <summary>Stands for all that went into the published run. Null makes the next run work even if nothing has changed.</summary>
    public string? PublishedFingerprint { get; set; }

    /// <summary>The ETag of the dataset's change row, up to which the last run has taken changes in.</summary>
    public string? SeenChange { get; set; }

    /// <summary>While no run is published: one that a withdrawal has pruned, but whose model still holds the feature names.</summary>
    public int? NamingRun { get; set; }

    /// <summary>Whether uploads must be checked against withdrawn files.</summary>
    public bool HasWithdrawals { get; set; }

    /// <summary>The id of the withdrawal or deletion under way. Others wait for it.</summary>
    public string? Erasure { get; set; }

    /// <summary>Whether that erasure is deleting files, so that no run may start.</summary>
    public bool IsHeld { get; set; }

    /// <summary>Cancels the active run, and keeps the next from starting.</summary>
    public bool TryHoldFor(string erasure)
    {
        if (Erasure is not null)
        {
            return false;
        }

        (Erasure, IsHeld, IsCancelling) = (erasure, true, ActiveRun is not null && ActiveRun != PublishedRun);
        return true;
    }

    public bool TryAllowRuns(string erasure)
    {
        IsHeld &= Erasure != erasure;
        return Erasure == erasure;
    }

    public bool TryRelease(string erasure)
    {
        bool isHolder = TryAllowRuns(erasure);
        Erasure = isHolder ? null : Erasure;
        return isHolder;
    }

    /// <returns>False when a run is waiting already.</returns>
    public bool TryQueue(DateTimeOffset now)
    {
        if (QueuedRun is not null)
        {
            return false;
        }

        (QueuedRun, QueuedAt) = (++LastRun, now);
        return true;
    }

    /// <returns>False when no run is waiting, another is still active, or files are being erased.</returns>
    public bool TryActivate()
    {
        if (QueuedRun is null || ActiveRun is not null || IsHeld)
        {
            return false;
        }

        (ActiveRun, QueuedRun, QueuedAt, IsCancelling) = (QueuedRun, null, null, false);
        return true;
    }

    /// <summary>Whether the run may still write. A repeated activity of a run that is over must not.</summary>
    public bool IsWorkingOn(int run) => ActiveRun == run && PublishedRun != run && !IsCancelling;
}
