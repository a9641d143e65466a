using System.Diagnostics;
using TofCloud.Core.Fragments;
using TofCloud.Core.Simulation;
using TofCloud.Core.Spectra;
using TofCloud.Formats;
using TofCloud.Formats.Reading;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Pipeline.Tests.Export;

public sealed class FragmentRunTests : IDisposable
{
    private const string Mgf = """
        BEGIN IONS
        TITLE=first <scan> & more
        PEPMASS=650.32 1200
        CHARGE=2+
        RTINSECONDS=61.5
        175.119 80
        500.25 1000
        500.7517 550
        501.2534 170
        800.4 400
        801.4034 180
        END IONS

        BEGIN IONS
        PEPMASS=400.2
        END IONS
        """;

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_dataset_of_fragment_spectra_needs_no_alignment()
    {
        using TestRun run = await TestRun.OfAsync([folder.Write("lab/run.mgf", Mgf)]);

        IReadOnlyList<CsvRow> fragments = run.Table("fragments").Rows;
        Assert.Equal(
            [("175.119", "1", "0"), ("500.25", "2", "2"), ("800.4", "1", "1")],
            fragments.Select(row => (row["mz"], row["charge"], row["isotopes"])));
        Assert.Equal(998.48545, fragments[1].Number("mass"), 5);
        Assert.Equal([("ok", ""), ("flagged", "empty")], run.Table("spectra").Rows.Select(row => (row["status"], row["flags"])));
        Assert.Equal(run.Table("spectra").Rows[0]["path"], fragments[0]["path"]);
    }

    [Theory]
    [InlineData("fragments.mgf")]
    [InlineData("fragments.mzML")]
    public async Task The_peak_lists_keep_what_a_search_needs(string file)
    {
        using TestRun run = await TestRun.OfAsync([folder.Write("lab/run.mgf", Mgf)]);

        Spectrum[] written = Read(run.PathOf(file));
        SpectrumInfo info = written[0].Info;
        Assert.Equal([175.119, 500.25, 800.4], written[0].Mz.ToArray());
        Assert.Equal(
            ("first <scan> & more", new Precursor(650.32, 2, 1200), 61.5),
            (info.Title, info.Precursor.Value, info.RetentionTimeSeconds.Value));
        Assert.Equal((2, Representation.Centroid), (info.MsLevel, info.Representation));
        Assert.Equal(run.Table("spectra").Rows[1]["path"], written[1].Info.Title);
    }

    [Fact]
    public async Task Fragments_can_be_written_as_singly_charged()
    {
        var request = new RunRequest(TestRun.CsvOnly with { Fragments = new FragmentSettings { ConvertToSinglyCharged = true } });

        using TestRun run = await TestRun.OfAsync([folder.Write("lab/run.mgf", Mgf)], request);

        Assert.Equal([175.119, 800.4, 999.492724], Read(run.PathOf("fragments.mgf"))[0].Mz.ToArray());
        Assert.Equal("500.25", run.Table("fragments").Rows[1]["mz"]);
    }

    [Fact]
    public async Task Raw_counts_in_an_mgf_are_centroided_alike_by_any_number_of_threads()
    {
        var random = new Random(1);
        Spectrum Scan(int number)
        {
            double Scatter() => 0.03 * MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1);
            double[] mz = [.. Enumerable.Range(0, 60).Select(i => 600 + (i % 4 == 0 ? 0.5017 : 0) + Scatter())
                .Concat(Enumerable.Range(0, 100).Select(_ => 100 + (1400 * random.NextDouble()))).Order()];
            var info = new SpectrumInfo { MsLevel = 2, Precursor = new Precursor(700 + number, 2, null) };
            return new Spectrum(mz, Array.ConvertAll(mz, _ => 1.0), info: info);
        }

        using var text = new MemoryStream();
        SpectrumFile.WriteMgf(text, Enumerable.Range(0, 450).Select(Scan));
        string input = folder.Write("lab/raw.mgf", text.ToArray());

        using TestRun one = await TestRun.OfAsync([input], threads: 1), three = await TestRun.OfAsync([input], threads: 3);

        Assert.InRange(one.Table("fragments").Rows.Count(row => Math.Abs(row.Number("mz") - 600) < 0.03 && row["charge"] == "2"), 440, 450);
        Assert.InRange(one.Table("fragments").Rows.Count, 450, 480);
        Assert.All(
            ["fragments.parquet", "fragments.mgf", "fragments.mzML"],
            file => Assert.Equal(File.ReadAllBytes(one.PathOf(file)), File.ReadAllBytes(three.PathOf(file))));
    }

    [Fact]
    public async Task A_mixed_file_yields_both_kinds_of_result()
    {
        using var mzml = new MemoryStream();
        SpectrumFile.WriteMzML(mzml, [new SixLabStudy(1).Generate(0).Spectrum, Read(folder.Write("run.mgf", Mgf))[0]]);

        using TestRun run = await TestRun.OfAsync([folder.Write("lab/mixed.mzML", mzml.ToArray())]);

        string[] paths = [.. run.Table("spectra").Rows.Select(row => row["path"])];
        Assert.Equal([paths[0]], run.Table("peaks").Rows.Select(row => row["path"]).Distinct());
        Assert.Equal([paths[1]], run.Table("fragments").Rows.Select(row => row["path"]).Distinct());
    }

    [MsconvertFact]
    public async Task The_peak_lists_open_in_msconvert()
    {
        using TestRun run = await TestRun.OfAsync([folder.Write("lab/run.mgf", Mgf)]);

        foreach (string file in new[] { "fragments.mgf", "fragments.mzML" })
        {
            string[] arguments = [run.PathOf(file), "--mzML", "--64", "--outdir", folder.PathOf(file), "--outfile", "read.mzML"];
            using Process msconvert = Process.Start("msconvert", arguments);

            // It can hang on a file that it does not understand.
            using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1));
            await using CancellationTokenRegistration stop = patience.Token.Register(msconvert.Kill);
            await msconvert.WaitForExitAsync();

            Assert.Equal(0, msconvert.ExitCode);
            Spectrum converted = Read(folder.PathOf(file + "/read.mzML"))[0];
            Assert.Equal([175.119, 500.25, 800.4], converted.Mz.ToArray());
            Precursor precursor = converted.Info.Precursor.Value;
            Assert.Equal((650.32, 2, 61.5), (precursor.Mz, precursor.Charge.Value, converted.Info.RetentionTimeSeconds.Value));
        }
    }

    private static Spectrum[] Read(string path) => [.. SpectrumFile.Read(path).Cast<ReadSpectrum>().Select(item => item.Spectrum)];

    private sealed class MsconvertFactAttribute : FactAttribute
    {
        public MsconvertFactAttribute() => Skip = Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator)
            .Any(place => File.Exists(Path.Join(place, OperatingSystem.IsWindows() ? "msconvert.exe" : "msconvert")))
                ? null
                : "ProteoWizard's msconvert is not installed.";
    }
}
