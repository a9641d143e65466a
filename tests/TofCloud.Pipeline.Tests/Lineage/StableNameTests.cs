using System.Text.Json.Nodes;
using TofCloud.Core.Simulation;
using TofCloud.Core.Spectra;
using Xunit.Abstractions;

namespace TofCloud.Pipeline.Tests.Lineage;

public sealed class StableNameTests(ITestOutputHelper output) : IDisposable
{
    private const double FwhmNs = 24;

    private static readonly FlightLaw Law = new(NsPerRootMz: 450);
    private static readonly SimulatedInstrument Instrument = new(new TimeAxis(24_000, 4), Points: 7000, Law, FwhmNs);

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Over_ten_weekly_additions_no_name_moves_to_another_ion_and_none_comes_back()
    {
        // Ions lie 4 widths apart, and each week's laboratory is off by up to 6 widths, so the consensus axis wanders past neighbours.
        var random = new Random(19);
        double[] ionsNs = [.. Enumerable.Range(0, 240).Select(ion => 26_000 + (4 * FwhmNs * (ion + (0.3 * random.NextDouble()))))];
        int[] common = [.. Enumerable.Range(0, ionsNs.Length).Where(_ => random.NextDouble() < 0.15)];
        List<(string Path, Spectrum Spectrum)> spectra = [];
        Dictionary<string, double> offsetsNs = [];
        Dictionary<string, int> ionOfName = [];
        HashSet<string> retired = [];
        Dictionary<string, int> lastWeek = [];
        for (int week = 0; week <= 10; week++)
        {
            int[] ions = [.. common.Union(Enumerable.Range(0, 8).Select(_ => random.Next(ionsNs.Length)))];
            double offsetNs = offsetsNs[$"week{week}"] = 12 * FwhmNs * (random.NextDouble() - 0.5);
            spectra.AddRange(Replicates($"week{week}", ions.Select(ion => ionsNs[ion] + offsetNs), seed: week));
            spectra.RemoveAll(spectrum => week % 3 == 0 && spectrum.Path.StartsWith($"week{week - 2}/", StringComparison.Ordinal));

            await RunAsync(spectra, "results", previous: week == 0 ? null : "results");

            int IonOf(CsvRow peak) =>
                ionsNs.Index().MinBy(ion => Math.Abs(ion.Item + offsetsNs[peak["lab"]] - peak.Number("time_ns"))).Index;
            Dictionary<string, int> thisWeek = Table("results", "peaks").Rows
                .Where(peak => peak["feature"] != "")
                .GroupBy(peak => peak["feature"], IonOf)
                .ToDictionary(feature => feature.Key, feature => feature.CountBy(ion => ion).MaxBy(ion => ion.Value).Key);
            Assert.All(thisWeek, feature => Assert.Equal(ionOfName.GetValueOrDefault(feature.Key, feature.Value), feature.Value));
            Assert.Empty(retired.Intersect(thisWeek.Keys));
            Assert.All(lastWeek.Where(old => thisWeek.ContainsValue(old.Value)), old => Assert.Contains(old.Key, thisWeek.Keys));

            retired.UnionWith(lastWeek.Keys.Except(thisWeek.Keys));
            ionOfName = ionOfName.UnionBy(thisWeek, feature => feature.Key).ToDictionary();
            lastWeek = thisWeek;
        }

        output.WriteLine($"{ionOfName.Count} names were given, and {retired.Count} retired.");
        Assert.NotEmpty(retired);
    }

    [Fact]
    public async Task An_ion_that_comes_back_at_the_very_same_mass_does_not_take_its_retired_name()
    {
        (string, Spectrum)[] first = Replicates("a", Ladder(0), seed: 1), second = Replicates("b", Ladder(500), seed: 2);
        string[] before = await RunAsync(first, "results");

        await RunAsync(second, "results", previous: "results");
        Assert.Equal(before, RecordOf("results")["retired"].AsArray().Select(name => (string)name));
        string[] after = await RunAsync(first, "results", previous: "results");

        Assert.Equal(before.Length, after.Distinct().Count());
        Assert.Empty(before.Intersect(after));
    }

    [Fact]
    public async Task Without_a_shared_spectrum_features_are_matched_by_mass_across_a_shift_of_several_widths()
    {
        string[] before = await RunAsync(Replicates("a", Ladder(0), seed: 1), "old");

        string[] after = await RunAsync(Replicates("b", Ladder(0).Select(ns => ns + (3 * FwhmNs)), seed: 2), "new", previous: "old");

        Assert.Equal(before, after);
        Assert.Equal(("old", before.Length), ((string)RecordOf("new")["name"], (int)RecordOf("new")["kept"]));
        Assert.InRange(Table("new", "features").Rows[0].Number("mz") / Table("old", "features").Rows[0].Number("mz"), 1.004, 1.007);
    }

    [RealDataFact]
    public async Task When_a_third_species_joins_two_the_common_features_keep_their_names()
    {
        string[] species = [.. Enumerable.Range(1, 3).Select(number => RealData.PathOf($"bacteria/species{number}"))];
        await new Study(species[..2]) { Settings = TestRun.CsvOnly }.RunAsync(folder.PathOf("results"));
        IReadOnlyList<CsvRow> before = Table("results", "features").Rows;

        string results = folder.PathOf("results");
        await new Study(species) { Settings = TestRun.CsvOnly, PreviousFolder = results }.RunAsync(results);

        Dictionary<string, CsvRow> after = Table("results", "features").Rows.ToDictionary(row => row["feature"]);
        CsvRow[] common = [.. before.Where(row => row.Number("spectra") >= 12)];
        int kept = common.Count(row => after.ContainsKey(row["feature"]));
        output.WriteLine($"Kept {kept} of {common.Length} common features, and {RecordOf("results")["kept"]} of all {before.Count}.");
        Assert.InRange(kept, 0.95 * common.Length, common.Length);
    }

    private static IEnumerable<double> Ladder(int startNs) =>
        Enumerable.Range(0, 12).Select(ion => 26_000.0 + startNs + (ion * (1000 + (ion * (40 + (startNs / 50))))));

    private static (string, Spectrum)[] Replicates(string lab, IEnumerable<double> ionsNs, int seed) =>
    [
        .. Enumerable.Range(0, 3).Select(replicate => (
            $"{lab}/{replicate}", Instrument.Render([.. ionsNs.Select(ns => (ns, 400.0))], new SeededRandom((10 * seed) + replicate)))),
    ];

    private CsvTable Table(string results, string name) => CsvTable.Read(folder.PathOf($"{results}/{name}.csv"));

    private JsonNode RecordOf(string results) => JsonNode.Parse(File.ReadAllText(folder.PathOf($"{results}/run.json")))["previous"];

    private async Task<string[]> RunAsync(IEnumerable<(string, Spectrum)> spectra, string results, string previous = null)
    {
        var study = new Study(spectra) { Settings = TestRun.CsvOnly, PreviousFolder = previous is null ? null : folder.PathOf(previous) };
        await study.RunAsync(folder.PathOf(results));
        return [.. Table(results, "features").Rows.Select(row => row["feature"])];
    }
}
