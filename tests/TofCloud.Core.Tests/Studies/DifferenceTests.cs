using TofCloud.Core.Simulation;
using TofCloud.Core.Studies.Differences;
using TofCloud.Core.Studies.Replicates;

namespace TofCloud.Core.Tests.Studies;

public class DifferenceTests
{
    private const int Features = 70;

    [Fact]
    public void Without_a_difference_few_studies_find_one_however_uneven_the_laboratories()
    {
        int[] casesOfLab = [4, 12, 6, 10, 8, 8];
        var layout = SampleLayout.Of(Enumerable.Range(0, 96 * 2).Select(spectrum => (spectrum / 32, spectrum / 2)));
        string[] groups = [.. Enumerable.Range(0, 96).Select(person => person % 16 < casesOfLab[person / 16] ? "case" : "control")];
        var design = StudyDesign.Of(layout, new SampleTrait("group", groups), [], new ComparisonSettings());

        int misled = Enumerable.Range(0, 100).Count(seed => Test(design, seed, _ => 1).Any(test => test.Q < 0.05));

        Assert.InRange(misled, 0, 10);
    }

    [Fact]
    public void Confidence_limits_hold_the_true_fold_and_laboratories_agree_with_it()
    {
        var layout = SampleLayout.Of(Enumerable.Range(0, 24).Select(person => (person / 8, person)));
        var design = DesignOf(layout, person => person % 8 < 4 ? "treated" : "control");

        Difference[] tests = [.. Enumerable.Range(0, 10).SelectMany(seed => Test(design, seed, person => person % 8 < 4 ? 4 : 1))];

        Assert.Equal("treated vs control", Assert.Single(design.Contrasts).Name);
        Assert.InRange(tests.Count(test => test.Low < 2 && test.High > 2) / (double)tests.Length, 0.93, 0.97);
        Assert.All(tests, test => Assert.Equal((3, 3, 24), (test.LabsAgreeing, test.LabsCompared, test.Samples)));
    }

    [Fact]
    public void A_sample_counts_once_however_many_laboratories_measured_it()
    {
        var layout = SampleLayout.Of(Enumerable.Range(0, 6 * 8).Select(spectrum => (spectrum / 8, spectrum % 8)));

        FeatureFit fit = new FeatureFitter(DesignOf(layout, person => person < 4 ? "a" : "b")).Fit([.. Enumerable.Repeat(1f, 48)]);

        Assert.Equal((8, 6), (fit.Samples, fit.Freedom));
    }

    [Theory]
    [InlineData("a a a b b b", null, "confounded with the laboratory")]
    [InlineData("a a a a a a", null, "fewer than two")]
    [InlineData("a a a a a b", null, "two or more samples each")]
    [InlineData("a b b a a b", "f m m f f m", "confounded with the covariates")]
    public void A_design_that_cannot_answer_is_refused_with_the_reason(string groups, string? covariate, string reason)
    {
        var layout = SampleLayout.Of(Enumerable.Range(0, 6).Select(person => (person / 3, person)));
        SampleTrait[] covariates = covariate is null ? [] : [new("sex", covariate.Split(' '))];

        var refusal = Assert.Throws<UnanswerableException>(
            () => StudyDesign.Of(layout, new SampleTrait("group", groups.Split(' ')), covariates, new ComparisonSettings()));

        Assert.Contains(reason, refusal.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("0 0.1 1 10 100 1000", "per doubling of x")]
    [InlineData("31 45 52 60 60 71", "per unit of x")]
    [InlineData("10 10 9 9 66 66", "10 vs 9|66 vs 9|66 vs 10")]
    public void Numbers_are_a_quantity_unless_they_name_groups(string values, string contrasts)
    {
        var layout = SampleLayout.Of(Enumerable.Range(0, 6).Select(person => (0, person)));

        StudyDesign design = DesignOf(layout, person => values.Split(' ')[person]);

        Assert.Equal(contrasts.Split('|'), design.Contrasts.Select(contrast => contrast.Name));
    }

    private static StudyDesign DesignOf(SampleLayout layout, Func<int, string> valueOf) =>
        StudyDesign.Of(layout, new SampleTrait("x", [.. Enumerable.Range(0, layout.Samples).Select(valueOf)]), [], new());

    private static Difference[] Test(StudyDesign design, int seed, Func<int, double> foldOfSample)
    {
        var random = new SeededRandom(seed);
        SampleLayout layout = design.Layout;
        var fitter = new FeatureFitter(design);
        FeatureFit FitOne()
        {
            double spread = 0.25 * random.LogNormal(0.2);
            double[] labs = [.. Enumerable.Range(0, layout.Labs).Select(_ => random.LogNormal(0.5))];
            double[] samples = [.. Enumerable.Range(0, layout.Samples).Select(sample => foldOfSample(sample) * random.LogNormal(spread))];
            float ValueOf(int i) => (float)(labs[layout.LabOf(i)] * samples[layout.SampleOf(i)] * random.LogNormal(0.1));
            return fitter.Fit([.. Enumerable.Range(0, layout.SetOfSpectrum.Length).Select(ValueOf)]);
        }

        return ModeratedTests.Of([.. Enumerable.Range(0, Features).Select(_ => FitOne())], design.Contrasts.Length);
    }
}
