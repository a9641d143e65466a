using System.Text;
using TofCloud.Core.Intensities;
using TofCloud.Core.Simulation;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Simulation;

namespace TofCloud.Pipeline.Tests.Tables;

public sealed class MatrixTests : IDisposable
{
    private static readonly double[] TimesNs = [30400, 31100, 32000, 32700, 33900, 34500, 35400];

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task An_undetected_peak_is_measured_and_marked_and_a_mass_out_of_range_is_null()
    {
        for (int i = 0; i < 8; i++)
        {
            Write("a", $"s{i}", i, heightOf: _ => 400);
        }

        Write("a", "absent", 20, heightOf: peak => peak == 2 ? 0 : 400);
        Write("a", "short", 21, heightOf: _ => 400, points: 1250);

        using TestRun run = await RunAsync(new MatrixSettings { Normalisation = Normalisation.None });

        CsvTable matrix = run.Table("matrix"), detected = run.Table("matrix_detected");
        string[] features = matrix.Columns[3..];
        Assert.Equal(TimesNs.Length, features.Length);
        Assert.Equal("false", detected.Row("a/absent.txt")[features[2]]);
        Assert.InRange(matrix.Row("a/absent.txt").Number(features[2]), 0, 0.05 * matrix.Row("a/s0.txt").Number(features[2]));
        Assert.Equal(("", ""), (matrix.Row("a/short.txt")[features[^1]], detected.Row("a/short.txt")[features[^1]]));
        Assert.Equal("true", detected.Row("a/short.txt")[features[0]]);
    }

    [Theory]
    [InlineData("Tic")]
    [InlineData("Median")]
    [InlineData("Pqn")]
    public async Task Normalisation_undoes_a_threefold_change_of_gain(string method)
    {
        for (int i = 0; i < 6; i++)
        {
            Write("a", $"s{i}", i, heightOf: peak => (i < 3 ? 1 : 3) * (2000 + (300 * peak)));
        }

        using TestRun run = await RunAsync(new MatrixSettings { Normalisation = Enum.Parse<Normalisation>(method) });

        CsvTable matrix = run.Table("matrix");
        Assert.Equal(3 + TimesNs.Length, matrix.Columns.Length);
        double RatioOf(string feature) => matrix.Row("a/s5.txt").Number(feature) / matrix.Row("a/s0.txt").Number(feature);
        Assert.All(matrix.Columns[3..], feature => Assert.InRange(RatioOf(feature), 0.9, 1.1));
    }

    [Fact]
    public async Task Replicates_are_averaged_by_sample_even_when_they_do_not_follow_one_another()
    {
        for (int i = 0; i < 4; i++)
        {
            Write("a", $"s{i}", i, heightOf: peak => 400 + (100 * i * peak));
        }

        var sheet = new SheetFile("sheet.csv", Encoding.UTF8.GetBytes("path,sample\ns0,x\ns1,y\ns2,x\ns3,y\n"));
        using TestRun run = await RunAsync(new MatrixSettings { CombineReplicates = true }, sheet);

        CsvTable matrix = run.Table("matrix"), bySample = run.Table("matrix_by_sample");
        Assert.Equal(["x", "y"], bySample.Rows.Select(row => row["sample"]));
        Assert.All(matrix.Columns[3..], feature =>
            Assert.Equal((matrix.Rows[0].Number(feature) + matrix.Rows[2].Number(feature)) / 2, bySample.Rows[0].Number(feature), 1e-6));
    }

    [Fact]
    public async Task Laboratory_effects_are_corrected_in_a_second_matrix()
    {
        for (int i = 0; i < 16; i++)
        {
            Write(i < 8 ? "a" : "b", $"s{i}", i, heightOf: peak => i >= 8 && peak == 0 ? 1200 : 400);
        }

        using TestRun run = await RunAsync(new MatrixSettings { CorrectLabEffects = true });

        static double RatioOfLabs(CsvTable matrix) =>
            matrix.Rows.Where(row => row["lab"] == "b").Average(row => row.Number(matrix.Columns[3]))
            / matrix.Rows.Where(row => row["lab"] == "a").Average(row => row.Number(matrix.Columns[3]));
        Assert.InRange(RatioOfLabs(run.Table("matrix")), 2, 3);
        Assert.InRange(RatioOfLabs(run.Table("matrix_corrected")), 0.95, 1.05);
    }

    private void Write(string lab, string name, int seed, Func<int, double> heightOf, int points = 1500)
    {
        var instrument = new SimulatedInstrument(new(30000, 4), points, SixLabStudy.TrueLaw, 32) { Offset = 100, Noise = new(10) };
        var spectrum = instrument.Render(TimesNs.Select((time, peak) => (time, heightOf(peak))), new SeededRandom(seed));
        StudyWriter.WriteSpectrum(new SimulatedSpectrum(lab, name, spectrum, [], 0, 1, false), folder.Root, StudyFormat.Text);
    }

    private Task<TestRun> RunAsync(MatrixSettings matrix, SheetFile sheet = null) =>
        TestRun.OfAsync(Directory.GetDirectories(folder.Root), new RunRequest(TestRun.CsvOnly with { Matrix = matrix }, sheet));
}
