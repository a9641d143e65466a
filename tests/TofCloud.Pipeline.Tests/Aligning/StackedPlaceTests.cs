using System.Text.Json.Nodes;
using TofCloud.Core.Alignment;
using TofCloud.Core.Simulation;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Simulation;

namespace TofCloud.Pipeline.Tests.Aligning;

public sealed class StackedPlaceTests : IDisposable
{
    private static readonly RunRequest FirstFits = new(TestRun.CsvOnly with { Alignment = new AlignmentSettings { StackRefits = false } });

    private readonly TempFolder folder = new();
    private readonly string[] labs;

    public StackedPlaceTests() => labs = StudyWriter.Write(new SixLabStudy(16), folder.Root);

    [Fact]
    public async Task The_raw_mass_and_the_time_move_with_the_aligned_mass()
    {
        using TestRun stacked = await TestRun.OfAsync(labs), plain = await TestRun.OfAsync(labs, FirstFits);
        (CsvRow Stacked, CsvRow Plain)[] peaks = [.. stacked.Table("peaks").Rows.Zip(plain.Table("peaks").Rows)];

        Assert.InRange(peaks.Count(peak => peak.Stacked["mz_raw"] != peak.Plain["mz_raw"]), peaks.Length / 2, peaks.Length);
        Assert.All(peaks.Where(peak => peak.Plain["time_ns"] != ""), peak => Assert.Equal(
            Math.Sign(peak.Stacked.Number("mz_raw") - peak.Plain.Number("mz_raw")),
            Math.Sign(peak.Stacked.Number("time_ns") - peak.Plain.Number("time_ns"))));

        // Within a spectrum, what is added to the root of the raw mass is a cubic at most.
        Assert.All(stacked.Table("peaks").Rows.Where(peak => peak["feature"] != "").GroupBy(peak => peak["path"]), spectrum =>
        {
            double[] raw = [.. spectrum.Select(peak => Math.Sqrt(peak.Number("mz_raw")))];
            double[] aligned = [.. spectrum.Select(peak => Math.Sqrt(peak.Number("mz")))];
            Func<double, double> cubic = MathNet.Numerics.Fit.PolynomialFunc(raw, aligned, 3);
            Assert.All(raw.Zip(aligned), peak => Assert.Equal(peak.Second, cubic(peak.First), 1e-6 * peak.Second));
        });
    }

    [Fact]
    public async Task A_reference_run_places_a_spectrum_as_it_did_itself()
    {
        using TestRun whole = await TestRun.OfAsync(labs), part = await TestRun.OfAsync(labs[..1], reference: whole.Folder);

        Assert.Equal(Places(whole, part), Places(part, part));
    }

    [Fact]
    public async Task First_fits_depend_on_their_own_file_alone_and_stand_under_a_model_without_mixes()
    {
        using TestRun whole = await TestRun.OfAsync(labs, FirstFits), alone = await TestRun.OfAsync(labs[..1], FirstFits);
        JsonNode model = JsonNode.Parse(await File.ReadAllTextAsync(whole.PathOf("model.json")));
        Assert.All(model["alignment"]["groups"].AsArray(), group => Assert.True(group.AsObject().Remove("refit_mixes")));
        Assert.True(model["alignment"]["settings"].AsObject().Remove("stack_refits"));
        await File.WriteAllTextAsync(whole.PathOf("model.json"), model.ToJsonString());

        using TestRun later = await TestRun.OfAsync(labs[..1], reference: whole.Folder);

        Assert.Equal(Places(whole, alone).Select(peak => peak.Raw), Places(alone, alone).Select(peak => peak.Raw));
        Assert.Equal(Places(whole, later), Places(later, later));
    }

    public void Dispose() => folder.Dispose();

    private static (string Raw, string Aligned)[] Places(TestRun run, TestRun ofLab)
    {
        string lab = ofLab.Table("peaks").Rows[0]["lab"];
        return [.. run.Table("peaks").Rows.Where(peak => peak["lab"] == lab).Select(peak => (peak["mz_raw"], peak["mz"]))];
    }
}
