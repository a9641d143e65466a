using TofCloud.Core.Features;
using TofCloud.Core.Lineage;

namespace TofCloud.Pipeline.Tests.Lineage;

public class FeatureMatchTests
{
    [Fact]
    public void A_feature_that_took_in_a_neighbour_goes_on_as_its_first_ion_when_the_two_part()
    {
        FeatureSet alone = At(5000), blended = At(5003), parted = At(5000, 5004);

        FeatureMatch blending = FeatureMatch.Of(alone, alone.MzOrNs, blended, [new(0, 0, Peaks: 4, 5000, 5000)], haveSameUnit: true);
        SharedIon[] parts = [new(0, 0, Peaks: 4, 5000, 5000), new(0, 1, Peaks: 40, 5004, 5004)];
        FeatureMatch parting = FeatureMatch.Of(blended, blending.Origins, parted, parts, haveSameUnit: true);

        Assert.Equal([0], blending.Predecessors);
        Assert.Equal([0, -1], parting.Predecessors);
        Assert.Equal([0, 1], Assert.Single(parting.Splits));
    }

    [Fact]
    public void Of_two_features_that_merge_the_one_with_more_peaks_goes_on()
    {
        FeatureSet old = At(5000, 5004);
        SharedIon[] links = [new(0, 0, Peaks: 4, 5000, 5000), new(1, 0, Peaks: 40, 5004, 5004)];

        FeatureMatch match = FeatureMatch.Of(old, old.MzOrNs, At(5003), links, haveSameUnit: true);

        Assert.Equal([1], match.Predecessors);
        Assert.Equal([0, 1], Assert.Single(match.Merges));
    }

    [Fact]
    public void A_stray_peak_is_no_split_and_another_measurement_under_the_same_path_is_no_evidence()
    {
        var shared = new SharedPeaks(At(5000, 5010, 6000, 7000));
        for (int spectrum = 0; spectrum < 10; spectrum++)
        {
            shared.Add([new(5000, 5000, 0)], [new(5000, 5000, spectrum == 0 ? 1 : 0)]);
        }

        AssignedPeak[] replaced = [new(5500, 5500, 1), new(6000, 6000, 2), new(6500, 6500, 3)];
        shared.Add(replaced, [new(5010, 5010, 1), new(6000, 6000, 2), new(7000, 7000, 3)]);

        Assert.Equal([new SharedIon(0, 0, 9, 5000, 5000)], shared.Links());
    }

    private static FeatureSet At(params double[] mz) => new(mz, [.. mz.Select(_ => 8.0)]);
}
