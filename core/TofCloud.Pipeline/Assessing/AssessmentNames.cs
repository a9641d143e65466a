namespace TofCloud.Pipeline.Assessing;

/// <summary>What the assessing steps leave for each other, and for the tables.</summary>
internal static class AssessmentNames
{
    public const string Pooling = "pooling.json";
    public const string HeldOut = "held-out";
    public const string Differences = "differences";

    public static string Figures(int chunk) => $"figures/{chunk}";

    public static string Patterns(int chunk) => $"patterns/{chunk}";

    public static string Columns(int chunk, int block) => $"columns/{chunk}/{block}";

    public static string Repeatability(int block) => $"repeatability/{block}";

    public static string Fits(int block) => $"fits/{block}";

    public static string ReplicateChecks(int window) => $"replicate-checks/{window}";
}
