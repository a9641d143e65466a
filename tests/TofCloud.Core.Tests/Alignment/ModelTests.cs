using System.Text.Json;
using CsCheck;
using TofCloud.Core.Alignment;
using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Features;
using TofCloud.Core.Numerics;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Tests.Alignment;

public class ModelTests
{
    private static readonly Specimen Serum = Specimen.Random(1);
    private static readonly List<PeakList> Spectra =
        [
            .. Serum.Measure(12, 1),
            .. Serum.Measure(8, 2, new("b", 150, 1.004) { BendNs = 6 }),
            .. Specimen.Random(2).Measure(5, 3),
            .. Specimen.Random(3).Measure(1, 4),
        ];

    [Theory]
    [InlineData("Weighted")]
    [InlineData("Tracy2008")]
    public void A_stored_model_aligns_a_new_laboratory_to_the_same_columns(string method)
    {
        var run = new AlignedDataset(Spectra[..20], new AlignmentSettings { Method = Enum.Parse<AlignmentMethod>(method) });
        AlignmentModel stored = JsonSerializer.Deserialize<AlignmentModel>(JsonSerializer.Serialize(run.Model));
        FeatureSet columns = JsonSerializer.Deserialize<FeatureSet>(JsonSerializer.Serialize(run.Features));
        PeakList later = Serum.Measure(1, 9, new("new", -200, 0.995) { NoisePeaks = 0 })[0];

        AlignedPeak[] peaks = stored.Align(later).Apply(later.Peaks);

        Assert.Equal(run.Model.Align(later).Apply(later.Peaks), peaks);
        Assert.Equal(later.Peaks.Select(peak => run.Features.Assign([run.Ions()[(int)peak.Area][0]])[0]), columns.Assign(peaks));
    }

    [Fact]
    public void The_order_of_the_sample_changes_no_bit()
    {
        PeakList[] shuffled = [.. Spectra];
        new Random(1).Shuffle(shuffled);

        AlignedDataset first = new(Spectra), second = new(shuffled);

        Assert.Equal(JsonSerializer.Serialize(first.Model), JsonSerializer.Serialize(second.Model));
        Assert.Equal(first.Features.MzOrNs, second.Features.MzOrNs);
    }

    [Fact]
    public void An_alignment_survives_storage_and_can_be_inverted()
    {
        var run = new AlignedDataset(Spectra);
        for (int s = 0; s < Spectra.Count; s++)
        {
            using var stream = new MemoryStream();
            run.Alignments[s].WriteTo(new BinaryWriter(stream));
            stream.Position = 0;
            var stored = SpectrumAlignment.ReadFrom(new BinaryReader(stream));

            Assert.Equal(run.Alignments[s] with { Errors = null }, stored with { Errors = null });
            Assert.Equal(run.Peaks[s], stored.Apply(Spectra[s].Peaks));
            Assert.Equal(run.Peaks[s].Select(peak => peak.MzOrNs), Spectra[s].Peaks.Select(peak => stored.ToAligned(peak.Mz)));
            Assert.All([300.0, 5000, 90_000], mz => Assert.Equal(mz, stored.ToRaw(stored.ToAligned(mz)), 1e-6));
        }
    }

    [Theory]
    [InlineData("Weighted")]
    [InlineData("Tracy2008")]
    public void An_empty_sample_gives_a_model_that_leaves_spectra_alone(string method)
    {
        var model = AlignmentModel.Fit([], new AlignmentSettings { Method = Enum.Parse<AlignmentMethod>(method) });

        Assert.Equal(SpectrumFaults.Unaligned, model.Align(Spectra[0]).Faults);
        Assert.Empty(new FeatureCensus(model).ToFeatures(new FeatureSettings()).MzOrNs);
    }

    [Fact]
    public void Odd_peak_lists_keep_their_order_and_stay_finite()
    {
        Gen<float> length = Gen.OneOfConst(float.NaN, 0f, 1e-4f, 0.05f, 3f, 3f, 3f, 500f);
        Gen<Peak> peak =
            Gen.Select(Gen.Int[1, 25], Gen.OneOfConst(0, 0, 1e-9, 0.3), length, length, length, (slot, error, sigma, fwhm, height) =>
            new Peak
            {
                Mz = (slot * slot * slot) + error,
                TimeNs = double.NaN,
                Sigma = sigma,
                Fwhm = fwhm,
                Height = height,
                Snr = height,
                RefitWidths = new((float)error, 0, -0.1f, slot % 3),
            });
        Gen.Select(peak.Array[0, 40].Array[1, 8], Gen.Enum<AlignmentMethod>()).ForAll(
            (lists, method) =>
            {
                var run = new AlignedDataset(
                    [.. lists.Select(peaks => new PeakList("lab", [.. peaks.OrderBy(p => p.Mz)]))],
                    new AlignmentSettings { Method = method });

                // Only the first peaks can be moved to before the ions left, where there is no mass.
                Assert.All(
                    run.Peaks.Select(peaks => peaks.Select(p => p.MzOrNs).SkipWhile(double.IsNaN)),
                    places => Assert.Equal(places.Where(double.IsFinite).Order(), places));
                Assert.Equal(run.Features.MzOrNs.Where(double.IsFinite).Distinct().Order(), run.Features.MzOrNs);
                Assert.All(run.Peaks, peaks => Assert.Distinct(run.Features.Assign(peaks).Where(feature => feature >= 0)));
                Assert.NotEmpty(JsonSerializer.Serialize(run.Model));
            },
            count: 500);
    }

    [Fact]
    public void Selection_agrees_with_sorting() =>
        Gen.Select(Gen.Int[0, 9].Array[1, 40], Gen.Double[0, 1]).ForAll(
            (values, share) => Assert.Equal(
                MathNet.Numerics.Statistics.Statistics.QuantileCustom(
                    values.Select(value => (double)value), share, MathNet.Numerics.Statistics.QuantileDefinition.R7),
                Robust.Quantile([.. values.Select(value => (double)value)], share),
                1e-9));

    [Fact]
    public void Least_squares_agree_with_a_general_solver()
    {
        var random = new Random(1);
        double[] x = [.. Enumerable.Range(0, 20).Select(_ => (2 * random.NextDouble()) - 1)];
        double[] y = [.. x.Select(_ => random.NextDouble())], weights = [.. x.Select(_ => 0.1 + random.NextDouble())];
        var equations = default(CubicEquations);
        for (int i = 0; i < x.Length; i++)
        {
            equations.Add(x[i], y[i], weights[i]);
        }

        for (int degree = 1; degree <= Polynomial.MaxDegree; degree++)
        {
            (Polynomial fit, FitVariance variance) = equations.Solve(degree);
            double[] expected = MathNet.Numerics.Fit.PolynomialWeighted(x, y, weights, degree);

            Assert.All(x, at => Assert.Equal(MathNet.Numerics.Polynomial.Evaluate(at, expected), fit.At(at), 1e-9));
            Assert.Equal(degree + 1, x.Select((at, i) => weights[i] * variance.At(at)).Sum(), 1e-9);
        }
    }
}
