using System.Text;
using TofCloud.Core.Intensities;
using TofCloud.Core.Simulation;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Simulation;

namespace TofCloud.Pipeline.Tests.Measuring;

/// <summary>Raw spectra of 70 ions of known amounts, some of them near neighbours, each spectrum with a response of its own.</summary>
internal sealed class Cohort : IDisposable
{
    public const int Ions = 70;
    private const double FwhmNs = 16;

    private static readonly FlightLaw Law = new(500);

    private readonly TempFolder folder = new();
    private readonly SeededRandom random;
    private readonly double[] timesNs = new double[Ions];
    private readonly double[] heights = new double[Ions];
    private readonly StringBuilder sheet = new("path,group,age\n");

    public Cohort(int seed)
    {
        random = new SeededRandom(seed);
        for (int ion = 0; ion < Ions; ion++)
        {
            timesNs[ion] = ion == 0 ? 26_000 : timesNs[ion - 1] + (ion % 7 == 1 ? 4 * FwhmNs : 250 + (50 * random.Normal()));
            heights[ion] = 2000 * Math.Exp(0.7 * random.Normal());
        }
    }

    /// <summary>The standard deviation of an ion's logarithm between people.</summary>
    public double Scatter { get; init; }

    /// <summary>The true area of each ion in each spectrum, by path, before the spectrum's response.</summary>
    public Dictionary<string, double[]> Amounts { get; } = [];

    public SheetFile Sheet => new("sheet.csv", Encoding.UTF8.GetBytes(sheet.ToString()));

    public string Add(string lab, string group, Func<int, double> factorOf, double broadening = 1)
    {
        string name = $"{group}{Amounts.Count:D3}", path = $"{lab}/{name}.txt";
        double[] amounts = Amounts[path] =
            [.. heights.Select((height, ion) => height * factorOf(ion) * Math.Exp(Scatter * random.Normal()))];
        double gain = 0.3 * random.Normal(), tilt = 0.5 * random.Normal();
        double ResponseAt(double timeNs) => Math.Exp(gain + (tilt * Math.Log(timeNs / 34_000))) / broadening;
        var instrument = new SimulatedInstrument(new(25_000, 3), 6400, Law, FwhmNs * broadening) { Baseline = 500, Shape = new(0.1, 0.3) };
        var spectrum = instrument.Render(timesNs.Zip(amounts, (time, amount) => (time, amount * ResponseAt(time))), random);
        StudyWriter.WriteSpectrum(new SimulatedSpectrum(lab, name, spectrum, [], 0, 1, false), folder.Root, StudyFormat.Text);
        sheet.Append(FormattableString.Invariant($"{path},{group},{40 + (Amounts.Count * 7 % 31)}\n"));
        return path;
    }

    /// <summary>A folder that holds one spectrum alone, under the name of a laboratory.</summary>
    public string CopyAlone(string path, string lab, TempFolder to)
    {
        File.Copy(folder.PathOf(path), Path.Join(Directory.CreateDirectory(to.PathOf(lab)).FullName, Path.GetFileName(path)));
        return to.PathOf(lab);
    }

    public Task<TestRun> RunAsync(MatrixSettings matrix, SheetFile other = null) =>
        TestRun.OfAsync(Directory.GetDirectories(folder.Root), new RunRequest(TestRun.CsvOnly with { Matrix = matrix }, other ?? Sheet));

    /// <summary>The name of each ion's column.</summary>
    public string[] ColumnsOf(TestRun run)
    {
        var features = run.Table("features").Rows;
        return [.. timesNs.Select(time => features.MinBy(row => Math.Abs(row.Number("mz") - Law.MzAt(time)))["feature"])];
    }

    public void Dispose() => folder.Dispose();
}
