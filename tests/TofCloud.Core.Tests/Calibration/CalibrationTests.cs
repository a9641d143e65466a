using CsCheck;
using TofCloud.Core.Calibration;
using TofCloud.Core.Ionization;
using TofCloud.Core.Spectra;
using TofCloud.Core.Tests.Ionization;

namespace TofCloud.Core.Tests.Calibration;

public class CalibrationTests
{
    private static readonly CalibrationSettings Defaults = new();
    private static readonly IReadOnlyList<Calibrant> Proteins = BuiltInCalibrants.Find("protein-1+2");
    private static readonly (double Mz, double Area)[] Standard = PeakLists.WithDoublyCharged([.. Proteins.Select(protein => protein.Mz)]);
    private static readonly (double Mz, double Area)[] Sample = [(3000, 50), (7000, 80), (15_000, 60), (50_000, 40)];

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1100, 1.01)]
    [InlineData(-1100, 0.99)]
    public void Calibrants_are_matched_among_other_peaks_under_a_poor_calibration_or_none(double delayNs, double scale)
    {
        Peak[] peaks = PeakLists.Of([.. Standard, .. PeakLists.Random(60, seed: 5)], ns => delayNs + (scale * ns));
        foreach (Peak[] list in new[] { peaks, peaks.WithoutCalibration() })
        {
            CalibrantMatch match = Match(list, Proteins);

            Assert.True(match.IsCertain);
            Assert.Equal(
                Standard.Length,
                match.Ions.Count(ion => Math.Abs(list[ion.Peak].TimeNs - delayNs - (scale * PeakLists.Law.NsAt(ion.Mz))) < 0.01));
        }
    }

    [Theory]
    [InlineData("protein-1")]
    [InlineData("protein-1+2")]
    [InlineData("bacterial")]
    public void Samples_are_not_taken_for_standards(string list) =>
        Assert.DoesNotContain(
            Enumerable.Range(0, 500), seed => Match(PeakLists.Of(PeakLists.Random(100, seed)), BuiltInCalibrants.Find(list)).IsCertain);

    [Fact]
    public void One_calibrant_and_its_charge_states_give_a_law()
    {
        Peak[] peaks = PeakLists.Of([(66431, 300), (33216.004, 200), (22144.338, 60), (9000, 20), (13700, 8)], ns => ns + 100);

        LawFit fit = Input("a", null, peaks, -1, [new Calibrant("albumin", 66431)]).OwnLaw(isFromTime: false, Defaults);

        Assert.Equal(3, fit.ResidualPpm.Length);
        Assert.Equal(9000, fit.Map.MzAt(peaks[0].Mz), tolerance: 0.02);
    }

    [Theory]
    [InlineData("Quadratic")]
    [InlineData("Curved")]
    [InlineData("Piecewise")]
    public void Each_law_is_recovered_when_chosen_and_by_cross_validation(string name)
    {
        var law = Enum.Parse<CalibrationLaw>(name);
        double MzAt(double us) => law switch
        {
            CalibrationLaw.Quadratic => (1.3 * us * us) - (2 * us) + 40,
            CalibrationLaw.Curved => Math.Pow((1.15 * us) - 0.8 + (5e-5 * us * us), 2),
            _ => (1.3 * us * us) + (0.03 * Math.Pow(Math.Max(us - 124, 0), 2)),
        };
        CalibrationPoint[] points =
            [.. Enumerable.Range(0, 12).Select(i => 50 + (16.0 * i)).Select(us => new CalibrationPoint(1000 * us, MzAt(us), 1e-5, 2e-3))];

        foreach (CalibrationSettings settings in new[] { Defaults, Defaults with { Law = law } })
        {
            LawFit fit = LawFit.Of(points, isFromTime: true, settings);
            Assert.Equal(law, fit.Law);
            Assert.InRange(fit.ResidualPpm.Max(Math.Abs), 0, law == CalibrationLaw.Piecewise ? 60 : 3);
        }
    }

    [Fact]
    public void A_wrong_landmark_does_not_bend_the_law_and_shows_its_error()
    {
        CalibrationPoint[] points =
            [.. Enumerable.Range(1, 10).Select(i => new CalibrationPoint(3000.0 * i * (i == 4 ? 1.003 : 1.002), 3000.0 * i, 1e-5, 2e-3))];

        LawFit fit = LawFit.Of(points, isFromTime: false, Defaults);

        Assert.Equal(998, fit.LeaveOneOutPpm[3], tolerance: 2);
        Assert.InRange(fit.ResidualPpm.Where((_, i) => i != 3).Max(Math.Abs), 0, 2);
    }

    [Fact]
    public void A_map_inverts_inside_and_outside_its_range() =>
        Gen.Select(Gen.Double[-2, 2], Gen.Double[-1e-5, 1e-5], Gen.Double[500, 200_000]).ForAll(
            (zero, bend, place) =>
            {
                MassMap map = MassMap.Of(isFromTime: false, 3000, 60_000, mz => Math.Pow(zero + Math.Sqrt(mz) + (bend * mz), 2));
                Assert.Equal(1, map.MzOrNsAt(map.MzAt(place)) / place, precision: 10);
            });

    [Fact]
    public void Standard_spots_calibrate_their_plate_by_flight_time_whatever_the_samples_files_claim()
    {
        Peak[] Miscalibrated(double delayNs) =>
            [.. PeakLists.Of(Sample, ns => ns + delayNs).Select(peak => peak with { Mz = peak.Mz * 1.004 })];
        CalibrationInput[] spectra =
        [
            Input("a", "P1", PeakLists.Of(Standard, ns => ns + 300), -1), Input("a", "P2", PeakLists.Of(Standard, ns => ns - 200), -1),
            Input("a", "P1", Miscalibrated(300), -1), Input("a", "P2", Miscalibrated(-200), -1),
            Input("a", "P3", Miscalibrated(50), -1), Input("b", "P1", Miscalibrated(0), -1),
        ];

        var calibration = DatasetCalibration.Fit(spectra, isAlignedTime: false, Proteins, Defaults);

        foreach (CalibrationInput sample in spectra[2..5])
        {
            SpectrumCalibration own = calibration.For(sample);
            Assert.Equal(CalibrationSource.External, own.Source);
            Assert.All(Sample.Index(), ion => Assert.Equal(1, own.Map.MzAt(sample.Peaks[ion.Index].Mz) / ion.Item.Mz, tolerance: 1e-5));
        }

        Assert.Null(calibration.For(spectra[5]));
        Assert.Equal(["b"], calibration.UnreachedLabs);
    }

    [Fact]
    public void A_standard_measured_with_other_voltages_is_not_applied()
    {
        CalibrationInput sample = Input("a", null, [.. PeakLists.Of(Sample).Select(peak => peak with { TimeNs = peak.TimeNs * 1.1 })], -1);

        Assert.Null(
            DatasetCalibration.Fit([Input("a", null, PeakLists.Of(Standard), -1), sample], isAlignedTime: false, Proteins, Defaults)
                .For(sample));
    }

    [Fact]
    public void A_standard_that_was_aligned_wrongly_follows_its_own_calibrants()
    {
        CalibrationInput good =
            Input("a", null, PeakLists.Of(Standard), 0), bad = Input("a", null, PeakLists.Of(Standard, ns => ns + 500), 0);

        var calibration = DatasetCalibration.Fit([good, good, bad], isAlignedTime: false, Proteins, Defaults);

        Assert.True(calibration.For(good).IsFromAligned);
        Assert.Equal(66431, calibration.For(bad).Map.MzAt(bad.Peaks[^1].Mz), tolerance: 0.1);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(1.00064, true)]
    public void Average_masses_for_resolved_isotopes_are_noticed(double listedOverMonoisotopic, bool isNoticed)
    {
        double[] peptides = [1046.542, 1296.685, 1619.822, 2093.086, 2465.198];
        Calibrant[] listed = [.. peptides.Select(mz => new Calibrant("peptide", mz * listedOverMonoisotopic))];
        CalibrationInput standard = Input("a", null, PeakLists.Of(peptides.Select(mz => (mz, 100.0)), resolution: 10_000), -1, listed);

        Assert.Equal(
            isNoticed, Assert.Single(DatasetCalibration.Fit([standard], isAlignedTime: false, listed, Defaults).Fits).LooksMonoisotopic);
    }

    private static CalibrantMatch Match(Peak[] peaks, IReadOnlyList<Calibrant> calibrants) =>
        CalibrantMatcher.Match(peaks, IonAssigner.Assign(peaks, isNegative: false, new IonizationSettings()), calibrants, Defaults);

    private static CalibrationInput Input(string lab, string plate, Peak[] peaks, int group, IReadOnlyList<Calibrant> calibrants = null) =>
        new($"{lab}/spot", lab, plate, peaks, Match(peaks, calibrants ?? Proteins), group, place => place);
}
