namespace TofCloud.Formats.Tests.Points;

public class MarkTests
{
    private const string Profile = "MS:1000128", Centroid = "MS:1000127";

    private static readonly FlexSample Sample = new(2);

    public static TheoryData<string> Lists => ["proteins", "isotopes", "polymer", "crowded", "sticks", "two peaks"];

    [Theory]
    [MemberData(nameof(Lists))]
    public void A_peak_list_is_one_whatever_its_mark(string kind)
    {
        Random random = new(3);
        double[] ions = [.. Enumerable.Range(0, 40).Select(i => 800 + (60 * i) + (40 * random.NextDouble()))];
        double[] mz = kind switch
        {
            "proteins" => Sample.PeakMz,
            "isotopes" => [.. ions.SelectMany(ion => Enumerable.Range(0, 5).Select(k => ion + (1.003 * k)))],
            "polymer" => [.. Enumerable.Range(0, 60).Select(n => 1000 + (44.026 * n))],
            "crowded" => [.. Enumerable.Range(0, 900).Select(i => 800 + (3 * i) + (2.5 * random.NextDouble()))],
            "sticks" => [.. ions.SelectMany(ion => new[] { ion - 0.01, ion, ion + 0.01 })],
            _ => [3000.5, 4500.25],
        };
        double[] heights = [.. mz.Select((_, i) => kind == "sticks" && i % 3 != 1 ? 0 : 100 + (900 * random.NextDouble()))];

        Assert.Equal(Representation.Centroid, Marked(mz, heights, Profile).Info.Representation);
        AssertNote(Marked(mz, heights, Profile), "marks it as profile");
        Assert.Empty(Marked(mz, heights, Centroid).Info.Notes);
    }

    [Theory]
    [InlineData(-1000, false)]
    [InlineData(300, false)]
    [InlineData(900, false)]
    [InlineData(300, true)]
    public void A_trace_is_one_whatever_its_mark_and_its_floor(double floor, bool isResampled)
    {
        double[] counts = Sample.Trace(baseline: 0);
        double[] axis = isResampled ? [.. FlexSample.Mz.Select((_, i) => 2000 + (0.5 * i))] : FlexSample.Mz;
        (double[] mz, double[] kept) = ([.. axis.Where((_, i) => counts[i] > floor)], [.. counts.Where(count => count > floor)]);

        Assert.All(
            [One("a.txt", FlexSample.Text(mz, kept)), Marked(mz, kept, Centroid), Marked(mz, kept, Profile)],
            spectrum => Assert.Equal(Representation.Profile, spectrum.Info.Representation));
        AssertNote(Marked(mz, kept, Centroid), "marks it as centroid");
    }

    [Fact]
    public void A_peak_at_every_nominal_mass_and_a_trace_on_an_uneven_axis_keep_their_marks()
    {
        Random random = new(4);
        double[] nominal = [.. Enumerable.Range(1, 800).Select(mass => (double)mass)];
        double[] uneven = [.. FlexSample.Mz.Select(mz => mz + (0.7 * random.NextDouble()))];

        Assert.Equal(Representation.Centroid, Marked(nominal, nominal, Centroid).Info.Representation);
        Assert.Equal(Representation.Profile, Marked(uneven, Sample.Trace(), Profile).Info.Representation);
    }

    private static Spectrum Marked(double[] mz, double[] intensity, string mark) =>
        One("a.mzML", MzMLFile(MzMLSpectrum(Arrays(mz, intensity), Cv(mark), length: mz.Length)));
}
