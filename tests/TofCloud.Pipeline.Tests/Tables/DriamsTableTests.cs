using TofCloud.Core.Presets;
using TofCloud.Core.Simulation;
using TofCloud.Core.Spectra;
using TofCloud.Formats;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Pipeline.Tests.Tables;

public class DriamsTableTests
{
    [Fact]
    public async Task The_preset_adds_a_row_of_6000_bins_per_spectrum()
    {
        using var folder = new TempFolder();
        Spectrum spectrum = new SixLabStudy(1).Generate(0).Spectrum;
        using var mzml = new MemoryStream();
        SpectrumFile.WriteMzML(mzml, [spectrum, new Spectrum(spectrum.Mz, new double[spectrum.Length])]);
        string[] inputs = [folder.Write("lab/two.mzML", mzml.ToArray())];
        using TestRun run = await TestRun.OfAsync(inputs);
        Assert.False(File.Exists(run.PathOf("driams.parquet")));

        Settings withPreset = TestRun.CsvOnly with { Output = TestRun.CsvOnly.Output with { Preset = Preset.Driams } };
        await run.RepeatAsync(inputs, new RunRequest(withPreset));

        CsvTable table = run.Table("driams");
        Assert.Equal((6003, "path", "bin_2000", "bin_19997"),
            (table.Columns.Length, table.Columns[0], table.Columns[3], table.Columns[^1]));
        Assert.Equal(DriamsVector.Of(spectrum), table.Columns[3..].Select(bin => (float)table.Rows[0].Number(bin)));
        Assert.All(table.Rows[1].Cells[3..], Assert.Empty);
    }
}
