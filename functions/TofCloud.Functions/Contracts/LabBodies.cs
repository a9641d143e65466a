using System.Text.Json.Nodes;

namespace TofCloud.Functions.Contracts;

internal enum SpotVerdict
{
    Good,

    /// <summary>It should be measured again.</summary>
    Again,

    /// <summary>It could not be read.</summary>
    Failed,
}

/// <param name="Path">The spectrum's key in the result tables.</param>
/// <param name="File">The raw file that holds it, within the laboratory.</param>
/// <param name="Row">With <paramref name="Column"/>, its place on the plate, counted from 0.</param>
internal sealed record SpotCheck(
    string Path,
    string File,
    string Sample,
    string? Plate,
    string? Spot,
    int? Row,
    int? Column,
    DateTimeOffset? Acquired,
    SpotVerdict Verdict,
    IReadOnlyList<string> Reasons,
    string? Advice);

/// <param name="Run">The published run that the spots were compared with, if there is one.</param>
/// <param name="Unchecked">How many spectra got no verdict: MS/MS, and those late in a very large file.</param>
internal sealed record SpotChecks(IReadOnlyList<SpotCheck> Spots, int? Run, int Unchecked);

/// <summary>What a laboratory has sent and, where the published run has its spectra, how they fared.</summary>
internal sealed record LabState(
    string Lab, int Files, long Bytes, DateTimeOffset? LastUpload, int? Spectra, int? Flagged, int? Failed, string? Verdict);

/// <param name="Failures">The first hundred of the published run. A laboratory finds its own among its spectra.</param>
internal sealed record LabList(IReadOnlyList<LabState> Labs, IReadOnlyList<QuarantinedFile> Failures);

/// <param name="Described">How many of the laboratory's spectra have a row in the sheet.</param>
internal sealed record SheetOutcome(int Described, int Spectra, IReadOnlyList<string> Warnings);

/// <param name="Previous">The last run before it that still has its results. Without one, there are no changes.</param>
/// <param name="Changes">As <c>tofcloud diff --json</c> prints them.</param>
internal sealed record RunChanges(int? Previous, JsonObject? Changes);
