using TofCloud.Core.Alignment;
using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Features;
using TofCloud.Core.Tests.Alignment;

namespace TofCloud.Core.Tests.Features;

public class FeatureTests
{
    private static readonly Specimen Serum = Specimen.Random(1);

    [Theory]
    [InlineData(2)]
    [InlineData(16)]
    [InlineData(300)]
    public void No_ion_is_cut_in_two_however_weak(int spectra)
    {
        Specimen weak = Serum with { Heights = [.. Serum.Heights.Select((height, i) => i % 2 == 0 ? height : 4)] };

        var run = new AlignedDataset(weak.Measure(spectra, 1, new() { NoisePeaks = 0, Dropout = 0 }));

        Assert.Equal(weak.Masses.Length, run.Features.MzOrNs.Length);
        Assert.InRange(run.Peaks.SelectMany(peaks => run.Features.Assign(peaks)).Average(feature => feature < 0 ? 1.0 : 0), 0, 0.002);
    }

    [Theory]
    [InlineData(0.45)]
    [InlineData(0.7)]
    [InlineData(1)]
    public void Neighbours_that_spectra_resolve_stay_apart(double distanceInWidths)
    {
        double[] chain = [.. Enumerable.Range(0, 3).Select(k => 15_000 + (k * distanceInWidths * Serum.FwhmAt(15_000)))];
        var crowded = new Specimen([.. Serum.Masses, .. chain], [.. Serum.Heights, 15, 15, 15]);

        var run = new AlignedDataset(crowded.Measure(200, 1, new() { NoisePeaks = 0, Dropout = 0, JitterNs = 0 }));

        Assert.Equal(chain, run.Features.MzOrNs.Where(place => place > 14_900), (a, b) => Math.Abs(a - b) < 1);
    }

    [Theory]
    [InlineData(0.3, 1)]
    [InlineData(1, 2)]
    public void Peaks_of_two_groups_share_a_column_only_if_they_are_unresolved(double distanceInWidths, int columns)
    {
        var run = new AlignedDataset(
            [.. With(15_000, 50).Measure(20, 1), .. With(15_000 + (distanceInWidths * Serum.FwhmAt(15_000)), 50).Measure(20, 2)]);

        Assert.Equal(columns, run.Features.MzOrNs.Count(place => place > 14_900));
    }

    [Theory]
    [InlineData("broad", 20)]
    [InlineData("broad", 3)]
    [InlineData("lab", 20)]
    public void A_doublet_that_one_instrument_cannot_resolve_is_one_column(string lab, int spectra)
    {
        double gap = 1.3 * Serum.FwhmAt(15_000);
        var doublet = new Specimen([.. Serum.Masses, 15_000, 15_000 + gap], [.. Serum.Heights, 50, 50]);
        Specimen blurred = With(15_000 + (gap / 2), 80) with { FwhmAt = mz => 2 * Serum.FwhmAt(mz) };
        List<PeakList> sharp = doublet.Measure(40, 1, new() { Dropout = 0 });

        var run = new AlignedDataset([.. sharp, .. blurred.Measure(spectra, 2, new(lab) { Dropout = 0 })]);

        Assert.Equal(2, new AlignedDataset(sharp).Features.MzOrNs.Count(place => place > 14_900));
        Assert.Equal(15_000 + (gap / 2), Assert.Single(run.Features.MzOrNs, place => place > 14_900), gap / 4);
        Assert.All(run.Peaks, peaks => Assert.Contains(run.Features.MzOrNs.Length - 1, run.Features.Assign(peaks)));
        Assert.Equal(2 * Serum.FwhmAt(15_000), run.Features.BroadestFwhms[^1], 2.0);
    }

    [Fact]
    public void A_close_pair_that_is_fitted_as_one_peak_half_the_time_is_one_column()
    {
        double gap = 0.7 * Serum.FwhmAt(15_000);
        var pair = new Specimen([.. Serum.Masses, 15_000, 15_000 + gap], [.. Serum.Heights, 50, 25]);

        var run = new AlignedDataset([.. pair.Measure(20, 1), .. With(15_000 + (gap / 3), 65).Measure(20, 2)]);

        Assert.Single(run.Features.MzOrNs, place => place > 14_900);
    }

    [Fact]
    public void Crests_that_fall_differently_each_time_are_one_column()
    {
        var random = new Random(1);
        double fwhm = Serum.FwhmAt(15_000);
        Specimen Hump(double top) => new(
            [.. Serum.Masses, top - (fwhm * (0.7 + (0.7 * random.NextDouble()))), top, top + (fwhm * (0.7 + (0.7 * random.NextDouble())))],
            [.. Serum.Heights, 30, 100, 30]);

        var run = new AlignedDataset(
            [.. Enumerable.Range(0, 60).SelectMany(seed => Hump(15_000 + (0.15 * fwhm * Specimen.Normal(random))).Measure(1, seed))]);

        Assert.Equal(15_000, Assert.Single(run.Features.MzOrNs, place => place > 14_900), 0.2 * fwhm);
    }

    [Fact]
    public void A_steady_ion_of_a_few_spectra_keeps_its_column_on_the_flank_of_a_strong_one()
    {
        var variant = new Specimen([.. Serum.Masses, 15_000, 15_000 + (1.1 * Serum.FwhmAt(15_000))], [.. Serum.Heights, 300, 30]);

        var run = new AlignedDataset([.. With(15_000, 300).Measure(100, 1), .. variant.Measure(3, 2, new() { Dropout = 0 })]);

        Assert.Equal(2, run.Features.MzOrNs.Count(place => place > 14_900));
    }

    [Fact]
    public void A_landmark_keeps_its_column_when_its_peak_strays_and_a_released_model_keeps_its_rule()
    {
        AlignedPeak[] stray = [new(100.55, 0.1f, 1, 20, ToLandmark: -0.1f)];
        var released = new FeatureSet([100, 101], [1, 1]);

        Assert.Equal([1], released.Assign(stray));
        Assert.Equal([0], (released with { BroadestFwhms = [1, 1] }).Assign(stray));
    }

    [Theory]
    [InlineData(50, 1)]
    [InlineData(5, 12)]
    public void An_ion_of_one_small_group_gets_a_column(double snr, int group)
    {
        var run = new AlignedDataset([.. Serum.Measure(400, 1), .. With(5050, snr).Measure(group, 2, new() { Dropout = 0 })]);

        Assert.Single(run.Features.MzOrNs, place => Math.Abs(place - 5050) < 3);
        Assert.Equal(
            Serum.Masses.Length,
            run.Census(Enumerable.Range(0, 400 + group)).ToFeatures(new FeatureSettings { MinShare = 0.8 }).MzOrNs.Length);
    }

    [Theory]
    [InlineData(100)]
    [InlineData(2000)]
    [InlineData(20_000)]
    public void Noise_adds_almost_no_columns_and_the_census_stays_small(int spectra)
    {
        var sparse = Specimen.Random(1, ions: 10);
        var model = AlignmentModel.Fit(sparse.Measure(10, 1), new AlignmentSettings());
        var census = new FeatureCensus(model);
        foreach (PeakList list in Enumerable.Range(0, spectra / 100).SelectMany(seed => sparse.Measure(100, seed, new() { JitterNs = 0 })))
        {
            census.Add(list.Lab, new SpectrumAlignment().Apply(list.Peaks));
        }

        Assert.InRange(census.ToFeatures(new FeatureSettings()).MzOrNs.Length, 10, 13);
        Assert.InRange(Bytes(census).Length, 0, 400_000);
    }

    [Fact]
    public void Censuses_merge_to_the_same_bytes_in_any_order()
    {
        var run = new AlignedDataset(Serum.Measure(30, 1));
        FeatureCensus merged = run.Census(Enumerable.Range(20, 10).Reverse());
        merged.Merge(FeatureCensus.ReadFrom(new BinaryReader(new MemoryStream(Bytes(run.Census(Enumerable.Range(0, 20)))))));

        Assert.Equal(Bytes(run.Census(Enumerable.Range(0, 30))), Bytes(merged));
    }

    [Theory]
    [InlineData(new[] { 99.8, 100.1 }, new[] { -1, 0 })]
    [InlineData(new[] { 100.0, 100.45 }, new[] { 0, 1 })]
    [InlineData(new[] { 100.55, 101.0 }, new[] { 0, 1 })]
    [InlineData(new[] { 100.0, 100.45, 101.0 }, new[] { 0, -1, 1 })]
    [InlineData(new[] { 50.0, 103.0 }, new[] { -1, -1 })]
    public void A_feature_takes_its_nearest_peak_only(double[] places, int[] features) =>
        Assert.Equal(
            features, new FeatureSet([100, 101], [1, 1]).Assign([.. places.Select(place => new AlignedPeak(place, 0.01f, 1, 20))]));

    private static Specimen With(double mz, double snr) => new([.. Serum.Masses, mz], [.. Serum.Heights, snr]);

    private static byte[] Bytes(FeatureCensus census)
    {
        using var stream = new MemoryStream();
        census.WriteTo(new BinaryWriter(stream));
        return stream.ToArray();
    }
}
