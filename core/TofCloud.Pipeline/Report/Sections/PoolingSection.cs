using TofCloud.Core.Studies.Pooling;
using TofCloud.Pipeline.Report.Page;
using TofCloud.Pipeline.Report.Sampling;
using static TofCloud.Pipeline.Report.Page.Words;

namespace TofCloud.Pipeline.Report.Sections;

/// <summary>Whether the laboratories' spectra may be treated as one set.</summary>
internal static class PoolingSection
{
    public const string Id = "pooling";

    public static Section? Of(RunDigest run)
    {
        if (run.Summary.Pooling is not { Check: { } check } pooling)
        {
            return null;
        }

        string[] Row(string name, Func<PoolingFigures, string> cell) => [name, cell(check.Before), cell(check.After)];
        Html table = Html.Table(
            "numbers short",
            ["Figure", "As measured", "After correction"],
            [
                Row("Variance due to the laboratory", figures => Percent(figures.LabShare)),
                Row("Variance due to the sample", figures => Percent(figures.SampleShare)),
                Row("Variance due to the replicate", figures => Percent(figures.ReplicateShare)),
                Row("Tracing a sample to its laboratory (AUC)", figures => Number(figures.LabAuc, 2)),
            ]);
        string shared = pooling.SharedSamples == 0 ? ""
            : $" {Count(pooling.SharedSamples, "sample has", "samples have")} the same name in several laboratories, "
                + "which is taken to mean the same material.";
        Html method = Html.Aside(
            $"From the log intensities of {Count(check.Features, "common feature", "common features")} in {Spectra(check.Spectra)}. "
            + "An AUC of 0.5 means that a classifier cannot tell where a held-out sample was measured, and 1 that it always can. "
            + $"The correction is ComBat, which the setting matrix.correct_lab_effects applies.{shared}");
        return new Section(Id, "Pooling", "May the laboratories be pooled", $"{table}{method}<p class=\"lead\">{check.Sentence}</p>");
    }
}
