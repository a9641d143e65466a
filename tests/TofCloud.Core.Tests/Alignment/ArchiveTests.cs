using TofCloud.Core.Alignment;
using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Alignment.Landmarks;
using TofCloud.Core.Peaks;
using TofCloud.Core.Peaks.Settings;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Tests.Alignment;

public class ArchiveTests
{
    private static readonly AlignmentSettings Defaults = new();

    [Fact]
    public void Species_that_the_sample_missed_are_found_and_each_of_their_ions_lands_in_one_column()
    {
        List<PeakList>[] species = [.. Enumerable.Range(0, 60).Select(k => Specimen.Random(k).Measure(k < 5 ? 20 : 2 + (k % 5), k))];
        PeakList[] all = [.. species.SelectMany(own => own)], sample = [.. all[..100], .. species[5..20].Select(own => own[0])];
        var first = AlignmentModel.Fit(sample, Defaults);
        var learner = new LandmarkLearner(sample, Defaults);
        foreach (PeakList spectrum in all.Except(sample).Where(spectrum => first.Align(spectrum).WantsLandmarks))
        {
            learner.Offer(spectrum);
        }

        var run = new AlignedDataset(all, learner.ToModel());

        Assert.True(run.Model.KnowsMoreThan(first));
        Assert.DoesNotContain(run.Alignments, alignment => alignment.Faults.HasFlag(SpectrumFaults.Unaligned));
        int[][] ions =
        [
            .. from s in Enumerable.Range(0, all.Length)
               from peak in run.Features.Assign(run.Peaks[s]).Zip(all[s].Peaks)
               where peak.Second.Area >= 0
               group peak.First by (run.Alignments[s].Kind, peak.Second.Area) into features
               where features.Count() >= 3
               select features.ToArray(),
        ];
        Assert.Equal(60, run.Alignments.DistinctBy(alignment => alignment.Kind).Count());
        Assert.All(ions, features => Assert.Contains(features, feature => feature >= 0));
        Assert.InRange(ions.Average(features => features.Distinct().Count() == 1 ? 1.0 : 0), 0.99, 1);
    }

    [Fact]
    public void Strangers_without_replicates_leave_the_model_as_it_is()
    {
        List<PeakList> sample = Specimen.Random(1).Measure(20, 1);
        var learner = new LandmarkLearner(sample, Defaults);

        Assert.All(Enumerable.Range(2, 30), k => Assert.Equal(1, learner.Offer(Specimen.Random(k).Measure(1, k)[0])));

        Assert.Equal(AlignmentModel.Fit(sample, Defaults).Groups[0].Flights, Assert.Single(learner.ToModel().Groups).Flights);
    }

    [Fact]
    public void A_full_gathering_lets_its_oldest_loners_go_and_still_finds_replicates()
    {
        var gathering = new KindGathering(isMass: true, maxShift: 0.04) { MostFounders = 10, MostLatePeaks = 1500 };
        IEnumerable<PeakList> loners = Enumerable.Range(10, 40).SelectMany(k => Specimen.Random(k).Measure(1, k));
        foreach (PeakList list in (PeakList[])[.. Specimen.Random(1).Measure(100, 1), .. loners, .. Specimen.Random(2).Measure(3, 2)])
        {
            gathering.Add(new Member(list.Lab, FlightPeaks.Of(list.Peaks)) { IsLate = true });
        }

        List<List<Member>> held = gathering.LargestFirst();

        Assert.InRange(held.Count, 3, 10);
        Assert.InRange(held.Sum(kind => kind.Sum(member => member.Peaks.Count)), 1000, 1500);
        Assert.Equal(3, held[1].Count);
        Assert.True(gathering.MayMissKinds);
    }

    [Fact]
    public void A_gathering_stops_when_its_work_is_done_and_the_message_then_says_so()
    {
        var gathering = new KindGathering(isMass: true, maxShift: 0.04) { MostComparisons = 3 };
        List<PeakList> spectra = Specimen.Random(1).Measure(6, 1);
        var model = new AlignmentModel { IsMassAxis = true, Settings = Defaults, GridStep = 1, Groups = [], MayMissKinds = true };

        int[] sizes = [.. spectra.Select(list => gathering.Add(new Member(list.Lab, FlightPeaks.Of(list.Peaks)) { IsLate = true }))];

        Assert.Equal([1, 2, 3, 4, 0, 0], sizes);
        Assert.True(gathering.MayMissKinds);
        Assert.Contains("run its part of the archive by itself", model.Align(spectra[0]).Note, StringComparison.Ordinal);
    }

    [Fact]
    public void A_miscalibrated_spectrum_finds_its_kind_among_many_though_other_ions_are_now_the_strongest()
    {
        Specimen[] species = [.. Enumerable.Range(0, 40).Select(k => Specimen.Random(k, ions: 30))];
        var model = AlignmentModel.Fit([.. species.SelectMany((one, k) => one.Measure(2, k))], Defaults);
        static Specimen Inverted(Specimen one) => one with { Heights = [.. one.Heights.Select(height => 3000 / height)] };

        Assert.All(species, one => Assert.InRange(model.Align(Inverted(one).Measure(1, 99, new("b", 60, 1.01))[0]).Landmarks, 15, 30));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(8)]
    public void Crowded_peak_lists_align_though_their_closest_peaks_suggest_a_far_sharper_instrument(int replicates)
    {
        var random = new Random(1);
        (double Mz, double Height)[] ions =
            [.. Enumerable.Range(0, 300).Select(_ => (2000 + (10_000 * random.NextDouble()), Math.Exp(5 + Specimen.Normal(random))))];
        PeakList Pick()
        {
            double scale = 1 + (1e-3 * Specimen.Normal(random));
            (double Mz, double Height)[] seen =
                [.. ions.Select(ion => (ion.Mz * scale * (1 + (2e-4 * Specimen.Normal(random))), ion.Height)).Order()];
            var list = new Spectrum(
                Array.ConvertAll(seen, ion => ion.Mz),
                Array.ConvertAll(seen, ion => ion.Height),
                info: new SpectrumInfo { Representation = Representation.Centroid });
            return new PeakList("lab", SpectrumProcessor.Process(list, new SignalSettings()).Peaks);
        }

        var run = new AlignedDataset([.. Enumerable.Range(0, replicates).Select(_ => Pick())]);

        Assert.All(run.Spectra, list => Assert.InRange(list.Peaks[0].Mz / list.Peaks[0].Fwhm, 3000, 20_000));
        Assert.All(run.Alignments, alignment => Assert.InRange(alignment.Landmarks, 200, 300));
        Assert.InRange(run.Features.MzOrNs.Length, 200, 320);
    }
}
