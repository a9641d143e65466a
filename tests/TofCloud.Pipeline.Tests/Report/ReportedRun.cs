using System.Globalization;
using System.Net;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using TofCloud.Core.Simulation;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Readers.Bruker;
using TofCloud.Formats.Writers;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Report;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Pipeline.Tests.Report;

/// <summary>Small datasets of each kind, and the report of a run over them.</summary>
internal sealed partial class ReportedRun : IDisposable
{
    private readonly TempFolder inputs = new();

    public TestRun Run { get; private set; }

    public string[] Labs => Directory.GetDirectories(inputs.Root);

    public string PagePath => Run.PathOf(HtmlReport.FileName);

    public string Page => File.ReadAllText(PagePath);

    /// <summary>What a reader sees without the charts.</summary>
    public string Text => TextOf(Page);

    public static ReportedRun Of(string kind)
    {
        var dataset = new ReportedRun();
        return kind switch
        {
            "one spectrum" => dataset.WithProfiles(1),
            "one laboratory" => dataset.WithProfiles(4),
            "only MS/MS" => dataset.WithFragments(),
            "no calibration" => dataset.WithFlightTimes(),
            "centroided lists" => dataset.WithLists(labs: 2, spectraPerLab: 3),
            "all failed" => dataset.With("lab/a.mzML", "<mzML><run>").With("lab/b.mzXML", "<mzXML><msRun>"),
            "all empty" => dataset.With("lab/flat.txt", string.Concat(Enumerable.Range(2000, 500).Select(mz => $"{mz} 7\n"))),
            _ => dataset.With("lab/notes.md", "No spectrum here."),
        };
    }

    public static string TextOf(string page) => WebUtility.HtmlDecode(Markup().Replace(page, ""));

    public static string[] ChartsOf(string page) => [.. Figure().Matches(page).Select(figure => figure.Groups["name"].Value)];

    public JsonElement DataOf(string chart) =>
        JsonElement.Parse(Figure().Matches(Page).First(figure => figure.Groups["name"].Value == chart).Groups["data"].Value);

    public ReportedRun With(string path, string text)
    {
        inputs.Write(path, text);
        return this;
    }

    public ReportedRun WithStudy(IStudy study)
    {
        Simulation.StudyWriter.Write(study, inputs.Root);
        return this;
    }

    public ReportedRun WithFragments() => With("tandem/run.mgf", string.Concat(Enumerable.Range(1, 4).Select(scan =>
        $"BEGIN IONS\nTITLE=scan {scan}\nPEPMASS={500 + (10 * scan)}.25\nCHARGE=2+\nRTINSECONDS={60 * scan}\n"
        + string.Concat(Enumerable.Range(1, 5 + scan).Select(ion => $"{ion * 113}.08 {100 * ion}\n{(ion * 113) + 1}.083 {6 * ion * ion}\n"))
        + "END IONS\n")));

    /// <summary>Peak lists with the same thirty ions, each spectrum with a mass scale and intensities of its own.</summary>
    public ReportedRun WithLists(int labs, int spectraPerLab)
    {
        var random = new Random(1);
        double[] ions = [.. Enumerable.Range(0, 30).Select(ion => 3000 + (300 * ion) + (200 * random.NextDouble()))];
        string Block(int spectrum)
        {
            double scale = 1 + (1e-3 * random.NextDouble());
            IEnumerable<string> lines = ions.Select(mz =>
                string.Create(CultureInfo.InvariantCulture, $"{(mz * scale) + (0.1 * random.NextDouble()):F3} {random.Next(100, 1000)}\n"));
            return $"BEGIN IONS\nTITLE=spot {spectrum}\n{string.Concat(lines)}END IONS\n";
        }

        for (int lab = 0; lab < labs; lab++)
        {
            With($"lab{lab}/lists.mgf", string.Concat(Enumerable.Range(0, spectraPerLab).Select(Block)));
        }

        return this;
    }

    public async Task<ReportedRun> RunAsync(RunRequest request = null, int threads = 2)
    {
        Run?.Dispose();
        Run = await TestRun.OfAsync(Labs, request ?? new RunRequest(new Settings()), threads: threads);
        return this;
    }

    public void Dispose()
    {
        Run?.Dispose();
        inputs.Dispose();
    }

    [GeneratedRegex("<(script|style).*?</\\1>|<[^>]*>", RegexOptions.Singleline)]
    private static partial Regex Markup();

    [GeneratedRegex("<figure data-chart=\"(?<name>\\w+)\">.*?<script[^>]*>(?<data>.*?)</script>", RegexOptions.Singleline)]
    private static partial Regex Figure();

    private ReportedRun WithProfiles(int count)
    {
        for (int i = 0; i < count; i++)
        {
            using var text = new MemoryStream();
            TextSpectrumWriter.Write(text, new SixLabStudy(count).Generate(i).Spectrum);
            With($"lab/{i}.txt", Encoding.UTF8.GetString(text.ToArray()));
        }

        return this;
    }

    private ReportedRun WithFlightTimes()
    {
        for (int i = 0; i < 4; i++)
        {
            Spectrum spectrum = new SixLabStudy(4).Generate(i).Spectrum;
            inputs.Write($"lab/{i}/fid", BrukerWriter.Fid([.. spectrum.Intensity.ToArray().Select(count => (int)count)]));
            byte[] acqu = BrukerWriter.Acqu(spectrum.Length, spectrum.TimeAxis.Value, new FlexCalibration(0, 0, 0), spectrum.Info);
            inputs.Write($"lab/{i}/acqu", acqu);
        }

        return this;
    }
}
