using TofCloud.Core.Fragments;
using TofCloud.Core.Fragments.Deisotoping;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Tests.Fragments;

public class CaseWiseDeisotopingTests
{
    [Theory]
    [InlineData(5, 5, 1, "C1")]
    [InlineData(9, 5, 3, "C2")]
    [InlineData(9, 5, 5, "C3")]
    [InlineData(9, 5, 0, "C4")]
    [InlineData(9, 0, 0, "None")]
    [InlineData(9, 0, 4, "Else")]
    [InlineData(5, 9, 0, "Else")]
    public void Three_intensities_give_the_case_of_figure_6(double first, double second, double third, string expected) =>
        Assert.Equal(expected, CaseWiseDeisotoper.CaseOf(first, second, third).ToString());

    [Theory]
    [InlineData("C1", "111100")]
    [InlineData("C2", "010000")]
    [InlineData("C3", "011100")]
    [InlineData("C4", "010000")]
    [InlineData("Else", "011111")]
    public void Disputes_follow_table_A3(string claimant, string row) =>
        Assert.Equal(
            row,
            string.Concat(
                Enum.GetValues<IsotopeCase>()
                    .Select(disputed => CaseWiseDeisotoper.IsKept(Enum.Parse<IsotopeCase>(claimant), disputed) ? 1 : 0)));

    [Fact]
    public void C2_goes_before_C4_whatever_the_charge() => Assert.Equal([(500.0, 2)], Run((500, 90), (500.5, 50), (501, 20)));

    [Fact]
    public void One_case_at_two_charges_takes_the_lower() => Assert.Contains((500.0, 1), Run((500, 90), (500.334, 50), (501.003, 20)));

    [Fact]
    public void C1_counts_only_when_no_other_charge_matches()
    {
        Assert.Contains((500.0, 3), Run((500, 40), (500.334, 50), (500.669, 20)));
        Assert.Contains((500.0, 1), Run((500, 40), (500.502, 50), (501.003, 20)));
    }

    [Fact]
    public void A_disputed_peak_with_its_own_falling_isotopes_is_kept() =>
        Assert.Equal([(500.0, 1), (501.0, 1)], Run((500, 90), (501.003, 50), (502.007, 20), (503.01, 8)));

    [Fact]
    public void An_isotope_must_lie_within_200_ppm_and_have_three_counts()
    {
        Assert.Equal([(500.0, 2)], Run((500, 90), (500.59, 50)));
        Assert.Equal([(500.0, 1), (500.61, 1)], Run((500, 90), (500.61, 50)));
        Assert.Equal([(500.0, 1)], Run((500, 90), (500.5, 2)));
    }

    [Fact]
    public void Only_the_upper_quartile_is_assigned() => Assert.Equal(
        [(700.0, 1), (800.0, 1)],
        Scans.Process(
            Scans.Of(Representation.Centroid, Enumerable.Range(1, 8).Select(i => (100.0 * i, 10.0 * i))),
            new() { Deisotoping = DeisotopingMethod.CaseWise })
            .Rounded());

    /// <summary>Thirty single counts put every given peak in the upper quartile.</summary>
    private static (double Mz, int Charge)[] Run(params (double Mz, double Intensity)[] peaks) =>
        Scans.Process(
            Scans.Of(Representation.Centroid, peaks.Concat(Enumerable.Range(0, 30).Select(i => (100.0 + (7 * i), 1.0)))),
            new() { Deisotoping = DeisotopingMethod.CaseWise })
            .Rounded();
}
