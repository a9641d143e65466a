using System.Text.Json.Serialization;

namespace TofCloud.Core.Studies.Scorecards;

/// <summary>Something that a laboratory should mend.</summary>
/// <param name="Kinds">One of the words of <see cref="Scorecard.Kinds"/>; two where the cause may be either; none for lost spectra.</param>
/// <param name="Severity">The size of the fault as a multiple of the least that matters.</param>
/// <param name="Evidence">What was seen, as a sentence.</param>
/// <param name="Advice">What a technician should do.</param>
internal sealed record LabFinding(string[] Kinds, double Severity, string Evidence, string Advice);

/// <summary>The verdict on one laboratory, and the figures behind it. The figures are medians over its spectra.</summary>
internal sealed record Scorecard
{
    public const string Good = "good", Check = "check", Poor = "poor";

    private const double PoorSeverity = 2;

    public static IReadOnlyList<string> Kinds { get; } =
        ["calibration", "resolution", "sensitivity", "saturation", "repeatability", "drift", "plate"];

    /// <summary>The gravest first.</summary>
    public IReadOnlyList<LabFinding> Findings { get; init; } = [];

    public double? MassErrorPpm { get; init; }

    /// <summary>The share of its spectra whose mass error matters.</summary>
    public double? MiscalibratedShare { get; init; }

    /// <summary>The shift that its spectra would have if they were well calibrated.</summary>
    public double RightShiftPpm { get; init; }

    public double? ResolvingPower { get; init; }

    public double? Snr { get; init; }

    public double? SaturatedShare { get; init; }

    public double? ReplicateCv { get; init; }

    public string Verdict => Findings.Count == 0 ? Good : Severity < PoorSeverity ? Check : Poor;

    [JsonIgnore]
    public double Severity => Findings.Select(finding => finding.Severity).DefaultIfEmpty().Max();

    [JsonIgnore]
    public IEnumerable<string> FoundKinds => Kinds.Where(kind => Findings.Any(finding => finding.Kinds.Contains(kind)));
}
