using System.Text.Json.Nodes;
using TofCloud.Core.Alignment;
using TofCloud.Core.Simulation;
using TofCloud.Pipeline.Simulation;

namespace TofCloud.Pipeline.Tests.Aligning;

public class ArchiveRunTests
{
    [Fact]
    public async Task An_archive_larger_than_the_sample_is_aligned_kind_by_kind_and_serves_as_a_reference()
    {
        using var folder = new TempFolder();
        string[] labs = StudyWriter.Write(new ArchiveStudy(spectraPerLab: 160), folder.Root, StudyFormat.Flex);
        string[] few = [.. Directory.GetDirectories(labs[1]).Order().Take(20)];

        using TestRun run = await TestRun.OfAsync(labs), later = await TestRun.OfAsync(few, reference: run.Folder);

        JsonNode model = JsonNode.Parse(await File.ReadAllTextAsync(run.PathOf("model.json")));
        Assert.True(model["alignment"]["groups"].AsArray().Sum(kind => (int)kind["spectra"]) > AlignmentModel.SampleSize);
        Assert.All(
            run.Table("spectra").Rows.GroupBy(row => row["path"].Split('/')[1].Split('-')[1], row => row["alignment_kind"]),
            kinds => Assert.NotEmpty(Assert.Single(kinds.Distinct())));

        // Different ions share columns, so only the scatter within kinds is the precision.
        JsonNode summary = JsonNode.Parse(await File.ReadAllTextAsync(run.PathOf("run.json")))["summary"];
        Assert.InRange((double)summary["scatter_after_ppm"], 8, 30);
        Assert.InRange(run.Table("features").Rows.Count(row => row.Number("cv_ppm") > 3 * row.Number("within_kind_ppm")), 100, 1000);

        (string Mz, string Feature)[] again = [.. later.Table("peaks").Rows.Select(peak => (peak["mz"], peak["feature"]))];
        Assert.InRange(again.Length, 1000, 1400);
        Assert.Empty(again.Except(run.Table("peaks").Rows.Select(peak => (peak["mz"], peak["feature"]))));
    }
}
