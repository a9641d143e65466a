using CsCheck;
using TofCloud.Core.Ionization;
using TofCloud.Core.Simulation;
using TofCloud.Core.Spectra;
using Xunit.Abstractions;

namespace TofCloud.Core.Tests.Ionization;

public class IonAssignerTests(ITestOutputHelper output)
{
    private static readonly IonizationSettings Defaults = new(), Paper = new() { Method = IonizationMethod.Paper };
    private static readonly (double Mz, double Area)[] Five = PeakLists.WithDoublyCharged(5734.52, 8565.76, 12360.97, 23982, 66431);

    [Theory]
    [InlineData(-1100, false)]
    [InlineData(400, false)]
    [InlineData(-400, true)]
    [InlineData(1100, true)]
    public void The_delay_is_found_with_or_without_a_calibration(double delayNs, bool byPaper)
    {
        Peak[] peaks = PeakLists.Of(Five, ns => ns + delayNs);
        foreach (Peak[] list in new[] { peaks, peaks.WithoutCalibration() })
        {
            IonAssignment found = Assign(list, byPaper ? Paper : Defaults);

            // The paper leaves out the proton, and without masses it is unknown. That costs about 15 ns.
            Assert.Equal(delayNs, found.Delay.Ns, tolerance: list == peaks && !byPaper ? 3 : 20);
            Assert.Equal(5, found.Links.Count(link => link.State.Charge == 2));
        }
    }

    [Fact]
    public void Without_a_clock_states_are_found_and_the_delay_is_unknown()
    {
        IonAssignment found = Assign(PeakLists.Of(Five, ns => ns + 900).WithoutClock());

        Assert.Equal(5, found.Links.Length);
        Assert.False(found.LacksTimeZero);
        Assert.Equal(Delay.Unknown, found.Delay);
    }

    [Fact]
    public void A_bent_flight_law_gives_early_and_late_peaks_their_own_delay()
    {
        IonAssignment found = Assign(PeakLists.Of(Five, ns => ns + 500 - (1.5e-8 * ns * ns)));

        Assert.Equal(5, found.Links.Length);
        Assert.Equal(546, found.Delay.EarlyNs, tolerance: 30);
        Assert.Equal(1033, found.Delay.LateNs, tolerance: 60);
    }

    [Fact]
    public void Pinned_delays_are_used_and_not_learned()
    {
        Peak[] peaks =
            PeakLists.Of(PeakLists.WithDoublyCharged(5734.52, 7000, 8565.76, 36000, 44613, 66431), ns => ns + (ns > 100_000 ? 1120 : 560));

        IonAssignment both = Assign(peaks, Defaults with { DelayNs = 560, LateDelayNs = 1120 });

        Assert.Equal(new Delay(560, 560, 1120), both.Delay);
        Assert.Equal(6, both.Links.Length);
        Assert.Empty(Assign(peaks, Defaults with { DelayNs = -500 }).Links);
    }

    [Fact]
    public void A_2_plus_ion_larger_than_its_parent_breaks_only_the_papers_rules()
    {
        Peak[] peaks = PeakLists.Of([(66431, 300), (33216, 400), (22144.3, 100), (9000, 200), (13700, 50), (7000, 8)]);

        Assert.Equal([(3, 5), (2, 5)], Assign(peaks).Links.Select(link => (link.State.Charge, link.State.First)));
        Assert.Equal(new IonState(IonKind.Multimer, 2, 4), Assert.Single(Assign(peaks, Paper with { DelayNs = 0 }).Links).State);
    }

    [Fact]
    public void A_large_dimer_is_not_taken_for_the_parent_of_a_monomer_that_has_a_2_plus_ion()
    {
        double[] molecules = [8565.76, 14_300, 23982, 44613];
        Peak[] peaks =
            PeakLists.Of([.. PeakLists.WithDoublyCharged(molecules), .. molecules.Select(mz => (IonState.MzOf(mz, 1, 2), 180.0))]);

        Assert.Equal(
            molecules.SelectMany(mz => Enumerable.Repeat(peaks.IndexOf(mz), 2)),
            Assign(peaks).Links.Select(link => link.State.First).Order());
    }

    [Theory]
    [InlineData(100, 50, 2)]
    [InlineData(100, 150, 1)]
    [InlineData(0, 50, 0)]
    public void The_papers_series_falls_and_has_no_gaps(double doubly, double triply, int links)
    {
        (double Mz, double Area)[] ions = [(30_000, 400), (15_000.5, doubly), (10_000.67, triply)];

        Assert.Equal(links, Assign(PeakLists.Of(ions.Where(ion => ion.Area > 0)), Paper with { DelayNs = 0 }).Links.Length);
    }

    [Fact]
    public void Clusters_are_named_by_their_parts()
    {
        Peak[] peaks = PeakLists.Of(
        [
            (8565.8, 900), (12361, 800), (16952.3, 700), (20925.8, 60), (25517.1, 50),
            (29312.3, 70), (41672.3, 15), (37877.1, 12), (5000, 6),
        ]);

        Assert.Equal(
            [
                "[A+B+H]+ A=8565.8 B=12361.0", "[A+B+H]+ A=8565.8 B=16952.3", "[A+B+H]+ A=12361.0 B=16952.3",
                "[A+B+C+H]+ A=8565.8 B=12361.0 C=16952.3", "[2A+B+H]+ A=12361.0 B=16952.3",
            ],
            Annotations(peaks, Defaults));
        Assert.Empty(Annotations(peaks, Defaults with { Clusters = false }));
    }

    [Theory]
    [InlineData(21.98, "[M+Na]+")]
    [InlineData(38.09, "[M+K]+")]
    [InlineData(-18.02, "[M-H2O+H]+")]
    [InlineData(-17.03, "[M-NH3+H]+")]
    [InlineData(206.2, "[M+SA-H2O+H]+")]
    [InlineData(162.14, "[M+hexose+H]+")]
    public void An_adduct_beside_each_strong_peak_is_named(double shiftDa, string formula)
    {
        double[] molecules = [2300, 3100, 3900, 5300];
        Peak[] peaks = PeakLists.Of(
            [.. molecules.SelectMany(mz => new[] { (mz, 900.0), (mz + shiftDa, 120) }), .. PeakLists.Random(40, seed: 3)],
            resolution: 1000);
        IonizationSettings settings = Defaults with { ExtraAdducts = [Adduct.Parse("hexose +162.14")] };
        IonState[] states = Assign(peaks, settings).States(peaks.Length);

        Assert.All(molecules, mz => Assert.Equal(peaks.IndexOf(mz), states[peaks.IndexOf(mz + shiftDa)].Parent));
        Assert.All(
            molecules,
            mz =>
                Assert.Equal(
                    formula,
                    states[peaks.IndexOf(mz + shiftDa)].Describe(_ => 0, Adduct.AllWith(settings.ExtraAdducts), isNegative: false)));
        Assert.Equal(
            formula.Contains("hexose", StringComparison.Ordinal), Annotations(peaks, settings with { Adducts = false }).Contains(formula));
    }

    [Fact]
    public void Negative_ions_lose_protons()
    {
        Peak[] peaks = PeakLists.Of(
            new[] { 1100.0, 1500, 1900, 2500 }.SelectMany(mz => new[] { (mz, 400.0), ((mz - 1.007276) / 2, 40) }), resolution: 10_000);

        IonAssignment found = IonAssigner.Assign(peaks, isNegative: true, Defaults);

        Assert.Equal(0, found.Delay.Ns, tolerance: 1);
        Assert.Equal(Enumerable.Repeat("[M-2H]2-", 4), found.Links.Select(link => link.State.Describe(_ => 0, [], isNegative: true)));
    }

    [Theory]
    [InlineData(40)]
    [InlineData(200)]
    [InlineData(500)]
    public void Under_5_percent_of_random_peaks_get_a_parent(int count)
    {
        IonAssignment[] found = [.. Enumerable.Range(0, 200).Select(seed => Assign(PeakLists.Of(PeakLists.Random(count, seed))))];

        output.WriteLine($"{found.Average(one => one.Links.Length) / count:P2} got a parent");
        output.WriteLine($"{found.Count(one => !one.LacksTimeZero)} lists got a delay");
        Assert.InRange(found.Average(one => one.Links.Length) / count, 0, 0.01);
        Assert.InRange(found.Count(one => !one.LacksTimeZero), 0, 20);
        Assert.All(found.Where(one => one.LacksTimeZero), one => Assert.Equal(Delay.Unknown, one.Delay));
    }

    [Fact]
    public void In_a_crowded_spectrum_real_ions_are_found_and_decoys_count_the_false_ones()
    {
        (int real, int right, int wrong, double decoys) = (0, 0, 0, 0);
        for (int seed = 0; seed < 100; seed++)
        {
            var random = new SeededRandom(seed, stream: 1);
            (double Mz, double Area)[] molecules = PeakLists.Random(160, seed);
            (double Mz, double Area)[] ions =
            [
                .. molecules.Select(
                    one => (Mz: IonState.MzOf(one.Mz, 2, 1) * (1 + (1e-4 * random.Normal())), Area: 0.4 * one.Area * random.LogNormal(0.7)))
                    .Where(ion => ion is { Mz: > 2000, Area: > 5 }),
            ];
            Peak[] peaks = PeakLists.Of([.. molecules, .. ions]);
            HashSet<int> doubly = [.. ions.Select(ion => peaks.IndexOf(ion.Mz))];
            IonAssignment found = Assign(peaks);
            int hits = found.Links.Count(link => link.State.Charge == 2 && doubly.Contains(link.Peak));
            (real, right, wrong, decoys) =
                (real + ions.Length, right + hits, wrong + found.Links.Length - hits, decoys + found.ChanceLinks);
        }

        output.WriteLine($"{right} of {real} found, {wrong} wrong, {decoys} by decoys");
        Assert.InRange((double)right / real, 2.0 / 3, 1);
        Assert.InRange((double)wrong / (right + wrong), 0, 0.12);
        Assert.InRange(decoys / wrong, 0.7, 3);
    }

    [Fact]
    public void Any_list_gives_links_that_end_in_molecules_and_survive_storage() =>
        Gen.Select(Gen.Int[0, 80], Gen.Int, Gen.Int[0, 3], Gen.Bool).ForAll(
            (count, seed, variant, byPaper) =>
            {
                // Masses on a coarse grid are full of coincidences.
                Peak[] peaks = PeakLists.Of(PeakLists.Random(count, seed).Select(ion => ((Math.Round(ion.Mz / 206) * 206) + 1, ion.Area)));
                peaks = variant switch
                {
                    1 => peaks.WithoutCalibration(),
                    2 => peaks.WithoutClock(),
                    3 => [.. peaks.Select(peak => peak with { Fwhm = float.NaN, Sigma = float.NaN, Snr = float.NaN, Area = float.NaN })],
                    _ => peaks,
                };
                IonAssignment found = Assign(peaks, byPaper ? Paper : Defaults);
                IonState[] states = found.States(count);
                int DepthOf(int peak, int depth) =>
                    depth > count ? depth : states[peak].Sources.Select(source => DepthOf(source, depth + 1)).DefaultIfEmpty(depth).Max();
                Assert.All(found.Links, link => Assert.True(DepthOf(link.Peak, 0) < count && link.Probability is >= 0.69f and <= 1));

                using var stream = new MemoryStream();
                found.WriteTo(new BinaryWriter(stream));
                stream.Position = 0;
                IonAssignment read = IonAssignment.ReadFrom(new BinaryReader(stream));
                Assert.Equal(found.Links, read.Links);
                Assert.Equal(found, read with { Links = found.Links });
            },
            count: 300);

    [Theory]
    [InlineData("162.14")]
    [InlineData("hexose")]
    [InlineData("nothing 0")]
    public void A_malformed_adduct_shows_the_right_form(string text) =>
        Assert.Contains("hexose +162.14", Assert.Throws<FormatException>(() => Adduct.Parse(text)).Message, StringComparison.Ordinal);

    private static IonAssignment Assign(Peak[] peaks, IonizationSettings settings = null) =>
        IonAssigner.Assign(peaks, isNegative: false, settings ?? Defaults);

    private static string[] Annotations(Peak[] peaks, IonizationSettings settings) =>
        [
            .. Assign(peaks, settings).Links.Select(
                link => link.State.Describe(peak => peaks[peak].Mz, Adduct.AllWith(settings.ExtraAdducts), isNegative: false)),
        ];
}
