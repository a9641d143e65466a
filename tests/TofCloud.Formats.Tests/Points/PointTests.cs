using CsCheck;

namespace TofCloud.Formats.Tests.Points;

public class PointTests
{
    [Fact]
    public void Unsorted_points_are_sorted_with_their_intensities()
    {
        Spectrum spectrum = One("a.txt", "2001.25 3.5\n2000.25 17\n2002.25 -2\n2000.75 1200\n2001.75 0\n");

        AssertPoints(spectrum);
        AssertNote(spectrum, "sorted");
    }

    [Theory]
    [InlineData(Representation.Profile, 15)]
    [InlineData(Representation.Centroid, 30)]
    public void Repeated_masses_are_averaged_in_a_trace_and_summed_in_a_peak_list(Representation chosen, double merged)
    {
        Spectrum spectrum = SpectrumOf(Read(new ReadSettings { Representation = chosen }, ("a.txt", Utf8("1 5\n2 10\n2 20\n3 7\n")))[0]);

        AssertPoints(spectrum, [1, 2, 3], [5, merged, 7]);
        Assert.Equal((chosen, "The settings say so."), (spectrum.Info.Representation, spectrum.Info.RepresentationReason));
    }

    [Fact]
    public void Points_without_a_positive_mass_become_the_lead_in()
    {
        Spectrum spectrum = One("a.csv", "M/Z,Intensity\n-1,9\n0,8\n1,5\n2,6\n3,7\n4,8\n");

        Assert.Equal([9, 8], spectrum.LeadIn.ToArray());
        AssertPoints(spectrum, [1, 2, 3, 4], [5, 6, 7, 8]);
    }

    [Theory]
    [InlineData("R", 0.005)]
    [InlineData("F3", 0.005)]
    [InlineData("F2", 0.0002)]
    [InlineData("F1", 0.002)]
    public void Rounded_samples_are_profile_and_have_no_gaps(string format, double step)
    {
        Spectrum spectrum = One("a.txt", AsText(FlightGrid(3000, step: step), Enumerable.Range(0, 3000).Select(i => i % 3.0), format));

        Assert.Equal((Representation.Profile, 3000, 0), (spectrum.Info.Representation, spectrum.Length, spectrum.RestoredZeros));
    }

    [Fact]
    public void Peak_lists_are_centroid_even_with_isotopes_or_a_polymer_ladder()
    {
        Random random = new(1);
        double[] ions = [.. Enumerable.Range(0, 80).Select(_ => 800 + (3000 * random.NextDouble())).Order()];
        double[][] lists =
        [
            ions,
            [.. ions.SelectMany(mz => Enumerable.Range(0, 6).Select(k => mz + (1.00286 * k))).Order()],
            [.. Enumerable.Range(0, 60).Select(n => 1000 + (44.026 * n))],
            [.. Enumerable.Range(0, 5000).Select(_ => 100 + (200 * random.NextDouble())).Order()],
        ];

        Assert.All(lists, mz => Assert.Equal(Representation.Centroid, One("a.txt", AsText(mz, mz)).Info.Representation));
    }

    [Fact]
    public void Dropped_zeros_come_back_in_their_places() => Seeded.ForAll(Gen.Select(Gen.Int, Gen.Double[0.3, 0.9], Gen.Bool), input =>
    {
        (int seed, double kept, bool isEvenInMz) = input;
        Random random = new(seed);
        double[] mz = isEvenInMz ? [.. Enumerable.Range(0, 2000).Select(i => 500 + (0.02 * i))] : FlightGrid(2000, 20, 0.0004);
        double[] counts = [.. mz.Select((_, i) => i is 0 or 1999 || random.NextDouble() < kept ? random.Next(1, 20) : 0.0)];

        Spectrum spectrum = One("a.txt", AsText(mz.Where((_, i) => counts[i] > 0), counts.Where(count => count > 0), "F4"));

        Assert.Equal(counts, spectrum.Intensity.ToArray());
        Assert.Equal(counts.Count(count => count == 0), spectrum.RestoredZeros);
        Assert.All(mz.Zip(spectrum.Mz.ToArray()), pair => Assert.Equal(pair.First, pair.Second, 1e-4));
    }, count: 20);

    [Fact]
    public void A_lower_sampling_rate_is_not_taken_for_dropped_zeros()
    {
        double[] mz = [.. FlightGrid(900).Where((_, i) => i < 500 || i % 2 == 0)];

        Assert.Equal(mz.Length, One("a.txt", AsText(mz, mz.Select((_, i) => 1.0 + (i % 7)))).Length);
    }

    [Fact]
    public void A_stretch_cut_out_of_a_high_baseline_is_not_filled_with_zeros()
    {
        double[] mz = [.. FlightGrid(500).Where((_, i) => i is < 200 or > 220)];

        Spectrum spectrum = One("a.txt", AsText(mz, mz.Select((_, i) => 3000.0 + (i % 7))));

        Assert.Equal(mz.Length, spectrum.Length);
        AssertNote(spectrum, "left open");
    }
}
