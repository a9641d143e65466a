using TofCloud.Core.Simulation;
using TofCloud.Core.Spectra;
using TofCloud.Formats;
using TofCloud.Formats.Reading;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Export;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Simulation;

namespace TofCloud.Pipeline.Tests.Export;

public class ExportTests
{
    [Fact]
    public async Task The_mzML_files_agree_with_the_peaks_table_and_the_exported_peak_lists_align_again()
    {
        using var folder = new TempFolder();
        var study = new SixLabStudy(2);
        string[] labs = StudyWriter.Write(study, folder.Root);
        folder.Write(Path.Join(labs[0], "broken.mzML"), "<mzML>");
        Settings withMzML = TestRun.CsvOnly with { Output = TestRun.CsvOnly.Output with { Mzml = true } };
        using TestRun run = await TestRun.OfAsync(labs, new RunRequest(withMzML));
        ILookup<string, CsvRow> table = run.Table("peaks").Rows.ToLookup(row => row["path"]);

        Spectrum[] traces = Read(run.PathOf(SurveyExport.TracesFile));
        Spectrum[] lists = Read(run.PathOf(SurveyExport.PeaksFile));

        Assert.Equal(table.Select(rows => rows.Key), lists.Select(list => list.Info.Title));
        Assert.Equal(12, traces.Length);
        Assert.All(lists.Zip(traces), (pair, i) =>
        {
            (Spectrum list, Spectrum trace) = pair;
            CsvRow tallest = table[list.Info.Title].MaxBy(row => row.Number("height"));
            Assert.Equal((Representation.Centroid, Representation.Profile), (list.Info.Representation, trace.Info.Representation));
            Assert.Equal(0, trace.RestoredZeros);
            Assert.Equal(table[list.Info.Title].Select(row => row.Number("mz")), list.Mz.ToArray(), (a, b) => Math.Abs(a - b) < 1e-3);
            int apex = ~trace.Mz.Span.BinarySearch(tallest.Number("mz"));

            // Trigger jitter shares a peak's height between two humps.
            Assert.InRange(trace.Intensity.Span[apex] / tallest.Number("height"), study.Generate(i).IsSplit ? 0.4 : 0.7, 1.3);
        });

        using TestRun again = await TestRun.OfAsync([run.PathOf(SurveyExport.PeaksFile)]);
        Assert.Equal(lists.Select(list => (double)list.Length), again.Table("spectra").Rows.Select(row => row.Number("peaks")));
        Assert.All(again.Table("spectra").Rows, row => Assert.True(row.Number("landmarks") > 0));
        Assert.False(File.Exists(again.PathOf(SurveyExport.PeaksFile)));
    }

    private static Spectrum[] Read(string path) => [.. SpectrumFile.Read(path).Select(item => Assert.IsType<ReadSpectrum>(item).Spectrum)];
}
