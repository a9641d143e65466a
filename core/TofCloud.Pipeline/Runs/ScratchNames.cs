namespace TofCloud.Pipeline.Runs;

/// <summary>What the steps of a run leave for each other.</summary>
internal static class ScratchNames
{
    public const string Plan = "plan";
    public const string Catalog = "catalog";
    public const string FitSample = "fit-sample";
    public const string FeatureModel = "features.json";
    public const string Statistics = "statistics";
    public const string IonTotals = "ion-totals";
    public const string DraftSummary = "draft-summary.json";
    public const string Summary = "summary.json";

    public static string Sources(string chunk) => $"sources/{chunk}";

    public static string Manifests(int chunk) => $"manifests/{chunk}";

    public static string Entries(int chunk) => $"entries/{chunk}";

    public static string WantingLandmarks(int chunk) => $"wanting-landmarks/{chunk}";

    public static string SpectrumRows(int chunk) => $"spectra/{chunk}";

    public static string PeakRows(int chunk) => $"peaks/{chunk}";

    public static string MatrixRows(int chunk) => $"matrix/{chunk}";

    public static string MatrixLabels(int chunk) => $"matrix-labels/{chunk}";

    public static string ChunkStatistics(int chunk) => $"chunk-statistics/{chunk}";

    public static string IonEvidence(int chunk) => $"ion-evidence/{chunk}";
}
