using System.Text.Json;
using TofCloud.Core.Spectra;
using TofCloud.Formats;
using TofCloud.Formats.Readers.Bruker;
using TofCloud.Formats.Reading;
using TofCloud.Formats.Writers;

namespace TofCloud.Cli.Tests.Commands;

public sealed class InspectCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public InspectCommandTests()
    {
        folder.Write("sérum 1/0_A1/1/1SLin/fid", BrukerWriter.Fid([1, 2, 3, 4, -5]));
        var calibration = new FlexCalibration(280, 2400000, -0.0013);
        byte[] acqu = BrukerWriter.Acqu(6, new TimeAxis(10000, 20), calibration, new SpectrumInfo { Spot = "A1" });
        folder.Write("sérum 1/0_A1/1/1SLin/acqu", acqu);
    }

    [Theory]
    [InlineData("sérum 1/0_A1/1/1SLin/fid")]
    [InlineData("sérum 1/0_A1/1/1SLin/acqu")]
    [InlineData("sérum 1")]
    public async Task It_shows_format_axis_metadata_and_notes(string path)
    {
        Tool call = await Tool.CallAsync("inspect", folder.PathOf(path));

        Assert.Equal((0, ""), (call.ExitCode, call.Error));
        Assert.All(
            [
                "format +Bruker flex", "points +5\n", @"mz_min +226\.7619", "time_step_ns +20\n", "sample +sérum 1\n",
                "note +The fid holds only 5 of the 6",
            ],
            fact => Assert.Matches(fact, call.Output));
    }

    [Fact]
    public async Task The_printed_points_can_be_read_again()
    {
        string export = folder.Write("points.txt", (await Tool.CallAsync("inspect", folder.PathOf("sérum 1"), "--points")).Output);

        static Spectrum OnlySpectrumIn(string path) => Assert.IsType<ReadSpectrum>(Assert.Single(SpectrumFile.Read(path))).Spectrum;
        Spectrum[] spectra = [OnlySpectrumIn(export), OnlySpectrumIn(folder.PathOf("sérum 1"))];

        Assert.Equal(spectra[1].Mz.ToArray(), spectra[0].Mz.ToArray());
        Assert.Equal([1, 2, 3, 4, -5], spectra[0].Intensity.ToArray());
    }

    [Fact]
    public async Task A_stage_is_printed_in_place_of_the_raw_points()
    {
        static double Count(int i) => 1000 + (i % 3) + (5000 * Math.Exp(-Math.Pow((i - 1500) / 25.0, 2)));
        string raw = folder.Write("raw.txt", string.Concat(Enumerable.Range(0, 3000).Select(i => $"{2000 + i} {(int)Count(i)}\n")));
        async Task<double[]> PointsAsync(string stage)
        {
            Tool call = await Tool.CallAsync("inspect", raw, "--points", "--json", "--stage", stage);
            return [.. JsonElement.Parse(call.Output)[0].GetProperty("intensity").EnumerateArray().Select(value => value.GetDouble())];
        }

        double[] conditioned = await PointsAsync("conditioned"), resampled = await PointsAsync("resampled");

        Assert.Equal(5000, conditioned.Max(), 50.0);
        Assert.InRange(resampled.Length, 500, 800);
        Assert.Equal(1, resampled.Sum() / conditioned.Sum(), 1e-4);
        Assert.Equal(2, (await Tool.CallAsync("inspect", raw, "--stage", "smoothed")).ExitCode);
        Assert.Equal(1, (await Tool.CallAsync("inspect", folder.PathOf("sérum 1"), "--stage", "conditioned")).ExitCode);
    }

    [Fact]
    public async Task Json_lists_spectra_failures_and_other_files()
    {
        folder.Write("a.mzML", "<mzML><run>");
        folder.Write("README.md", "Notes");

        Tool call = await Tool.CallAsync("inspect", folder.Root, "--json", "--points");

        JsonElement[] items = [.. JsonElement.Parse(call.Output).EnumerateArray()];
        Assert.Equal(0, call.ExitCode);
        Assert.Equal(["skipped", "failed", "ok"], items.Select(item => item.GetProperty("status").GetString()));
        Assert.Equal(226.762, items[2].GetProperty("mz")[0].GetDouble(), 1e-3);
    }

    [Fact]
    public async Task No_spectrum_exits_with_1_and_no_file_with_2()
    {
        Tool unreadable = await Tool.CallAsync("inspect", folder.Write("a.csv", "1000.5,2\n1001.5,x\n"));

        Assert.Equal((1, ""), (unreadable.ExitCode, unreadable.Output));
        Assert.Contains("a.csv: Line 2", unreadable.Error, StringComparison.Ordinal);
        Assert.Equal(2, (await Tool.CallAsync("inspect", folder.PathOf("none"))).ExitCode);
    }

    public void Dispose() => folder.Dispose();
}
