using TofCloud.Core.Alignment;
using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Tests.Alignment;

public class MixedDatasetTests
{
    [Fact]
    public void Each_species_is_aligned_on_its_own_landmarks()
    {
        var run = new AlignedDataset([.. Enumerable.Range(0, 6).SelectMany(species => InTwoLabs(Specimen.Random(species), species))]);

        for (int species = 0; species < 6; species++)
        {
            Range own = (8 * species)..(8 * (species + 1));
            Assert.InRange(run.ScatterInWidths(own), 0, 0.02);
            Assert.Single(run.Alignments[own].Select(alignment => alignment.Group).Distinct());
        }

        Assert.Equal(6, run.Alignments.Select(alignment => alignment.Group).Distinct().Count());
    }

    [Fact]
    public void Related_species_from_different_laboratories_get_one_mass_scale()
    {
        Specimen first = Specimen.Random(1), other = Specimen.Random(2);
        var relative = new Specimen(
            [.. first.Masses.Select((mz, i) => i % 3 == 0 ? mz : other.Masses[i])],
            [.. first.Heights.Select((height, i) => i % 3 == 0 ? height : other.Heights[i])]);

        var run = new AlignedDataset([.. first.Measure(10, 1), .. relative.Measure(10, 2, new("b", 80, 1.002))]);

        Assert.All(
            run.Ions().Where(ion => ion.Key % 3 == 0),
            ion => Assert.InRange(ion.Value.Max(p => p.MzOrNs) - ion.Value.Min(p => p.MzOrNs), 0, 0.4 * ion.Value[0].Fwhm));
        Assert.Single(run.Alignments.Select(alignment => alignment.Group).Distinct());
    }

    [Theory]
    [InlineData(1, 60)]
    [InlineData(100, 8)]
    [InlineData(100, 60)]
    [InlineData(100, 250)]
    public void Unrelated_spectra_stay_as_they_are(int spectra, int ions)
    {
        var run =
            new AlignedDataset([.. Enumerable.Range(0, spectra).SelectMany(seed => Specimen.Random(1000 + seed, ions).Measure(1, seed))]);

        Assert.All(
            run.Alignments,
            alignment => Assert.Equal((SpectrumFaults.Unaligned, -1, 0), (alignment.Faults, alignment.Group, alignment.Landmarks)));
        Assert.Equal(run.Spectra[0].Peaks.Select(peak => (peak.Mz, peak.Sigma)), run.Peaks[0].Select(peak => (peak.MzOrNs, peak.Sigma)));
    }

    [Fact]
    public void A_copy_is_no_evidence()
    {
        PeakList spectrum = Specimen.Random(1).Measure(1, 1)[0];

        Assert.All(
            new AlignedDataset([spectrum, spectrum with { Lab = "copy" }]).Alignments,
            alignment => Assert.Equal(SpectrumFaults.Unaligned, alignment.Faults));
    }

    [Fact]
    public void A_reference_of_one_spectrum_per_species_takes_new_spectra()
    {
        var model = AlignmentModel.Fit(
            [.. Enumerable.Range(0, 80).SelectMany(seed => Specimen.Random(seed).Measure(1, seed))], new AlignmentSettings());

        SpectrumAlignment[] alignments =
            [.. Enumerable.Range(0, 80).Select(seed => model.Align(Specimen.Random(seed).Measure(1, 500 + seed)[0]))];

        Assert.All(alignments, alignment => Assert.InRange(alignment.Landmarks, 35, 60));
    }

    [Fact]
    public void Many_species_are_captured_across_a_large_calibration_error()
    {
        var run = new AlignedDataset(
            [.. Enumerable.Range(0, 60).SelectMany(species => InTwoLabs(Specimen.Random(species), species).Where((_, i) => i % 2 == 0))]);

        Assert.All(run.Alignments.Chunk(4), own => Assert.Single(own.Select(alignment => alignment.Group).Distinct()));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void A_spectrum_with_too_few_peaks_says_so(int peaks)
    {
        List<PeakList> spectra = Specimen.Random(1).Measure(5, 1);
        spectra[0] = spectra[0] with { Peaks = spectra[0].Peaks[..peaks] };

        var run = new AlignedDataset(spectra);

        Assert.Equal(SpectrumFaults.Unaligned, run.Alignments[0].Faults);
        Assert.Contains($"3 separate peaks are needed and it has {peaks}", run.Alignments[0].Note, StringComparison.Ordinal);
    }

    [Fact]
    public void Four_calibrants_are_enough_for_replicates() =>
        Assert.All(
            new AlignedDataset(Specimen.Random(1, ions: 4).Measure(6, 1, new() { Dropout = 0, NoisePeaks = 0 })).Alignments,
            alignment => Assert.Equal(4, alignment.Landmarks));

    [Fact]
    public void Landmarks_are_found_among_many_noise_peaks() =>
        Assert.All(
            new AlignedDataset(Specimen.Random(1, ions: 10).Measure(20, 1, new() { Dropout = 0, NoisePeaks = 60 })).Alignments,
            alignment => Assert.Equal((0, SpectrumFaults.None), (alignment.Group, alignment.Faults)));

    private static List<PeakList> InTwoLabs(Specimen specimen, int seed) =>
        [.. specimen.Measure(4, seed, new("a")), .. specimen.Measure(4, 500 + seed, new("b", 150, 1.006))];
}
