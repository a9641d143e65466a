using TofCloud.Core.Spectra;

namespace TofCloud.Core.Tests.Spectra;

public class SpectrumTests
{
    [Theory]
    [InlineData(new[] { 1.0, 2 }, new[] { 1.0 }, "2 m/z values for 1")]
    [InlineData(new[] { 2.0, 2 }, new[] { 1.0, 1 }, "rise")]
    [InlineData(new[] { 0.0, 2 }, new[] { 1.0, 1 }, "positive")]
    [InlineData(new[] { 1.0, double.PositiveInfinity }, new[] { 1.0, 1 }, "finite")]
    [InlineData(new[] { 1.0, 2 }, new[] { 1.0, double.NaN }, "finite")]
    [InlineData(new[] { 1.0, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, double.NaN, 13, 14, 15, 16, 17, 18 },
        new[] { 1.0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1 }, "rise")]
    public void Points_that_make_no_spectrum_are_refused(double[] mz, double[] intensity, string cause) =>
        Assert.Contains(cause, Assert.Throws<ArgumentException>(() => new Spectrum(mz, intensity)).Message);

    [Fact]
    public void Flight_times_alone_are_enough() => Assert.Equal(2, new Spectrum(default, new[] { 1.0, 2 }, new TimeAxis(0, 4)).Length);

    [Theory]
    [InlineData("500ppm", 5)]
    [InlineData("2 Da", 2)]
    public void A_tolerance_carries_its_unit(string text, double daltonsAt10000) =>
        Assert.Equal(daltonsAt10000, Tolerance.Parse(text).DaltonsAt(10000), 1e-9);

    [Theory]
    [InlineData("500")]
    [InlineData("-1Da")]
    public void A_tolerance_without_a_unit_or_a_size_is_refused(string text) =>
        Assert.Contains("500ppm", Assert.Throws<FormatException>(() => Tolerance.Parse(text)).Message);

    [Theory]
    [InlineData("2000:20000.5", "2000:20000.5")]
    [InlineData(":9000", "0:9000")]
    [InlineData("2e3:", "2000:")]
    public void A_mass_range_may_be_open(string text, string written) => Assert.Equal(written, MassRange.Parse(text).ToString());
}
