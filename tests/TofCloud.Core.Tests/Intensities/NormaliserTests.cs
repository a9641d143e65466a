using TofCloud.Core.Intensities;

namespace TofCloud.Core.Tests.Intensities;

public class NormaliserTests
{
    [Theory]
    [InlineData("None", 1)]
    [InlineData("Tic", 200)]
    [InlineData("Median", 20)]
    public void Areas_are_divided_by_the_methods_measure(string method, float divisor)
    {
        float[] areas = [10, 20, 70, 1, float.NaN];

        Normaliser.Normalise(
            Enum.Parse<Normalisation>(method), areas, [true, true, true, false, false], totalIntensity: 200, reference: null);

        Assert.Equal(
            [10 / divisor, 20 / divisor, 70 / divisor, 1 / divisor, float.NaN], areas, (a, b) => a.Equals(b) || Math.Abs(a - b) < 1e-6);
    }

    [Fact]
    public void Quotient_normalisation_undoes_dilution_although_one_peak_grew()
    {
        float[] usual = [1, 2, 3, 4, 5];
        float[] reference = Normaliser.QuotientReference([usual, usual, [1, 2, float.NaN, 4, 50]], usual.Length);
        float[] diluted = [0.5f, 1, 1.5f, 2, 250];

        Normaliser.Normalise(Normalisation.Pqn, diluted, [true, true, true, true, true], totalIntensity: 255, reference);

        Assert.Equal([1, 2, 3, 4, 500], diluted);
    }

    [Fact]
    public void A_spectrum_without_signal_is_unknown_and_not_infinite()
    {
        float[] areas = [0, 3];

        Normaliser.Normalise(Normalisation.Tic, areas, [false, false], totalIntensity: 0, reference: null);

        Assert.All(areas, area => Assert.True(float.IsNaN(area)));
    }
}
