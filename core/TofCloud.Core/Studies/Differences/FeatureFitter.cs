using TofCloud.Core.Numerics;
using TofCloud.Core.Spectra;
using TofCloud.Core.Studies.Replicates;

namespace TofCloud.Core.Studies.Differences;

/// <summary>One contrast in one feature, before variances are moderated.</summary>
/// <param name="UnitVariance">The variance of the fold per unit of residual variance; NaN when it cannot be estimated.</param>
/// <param name="LabsAgreeing">Of <paramref name="LabsCompared"/>, those whose own samples give the same sign.</param>
internal readonly record struct Effect(double Log2Fold, double UnitVariance, int LabsAgreeing, int LabsCompared);

/// <param name="Effects">One per contrast.</param>
internal sealed record FeatureFit(int Samples, int Freedom, double ResidualVariance, Effect[] Effects) : IStorable<FeatureFit>
{
    public static FeatureFit ReadFrom(BinaryReader reader) =>
        new(reader.ReadInt32(), reader.ReadInt32(), reader.ReadDouble(), reader.ReadArray<Effect>());

    public void WriteTo(BinaryWriter writer)
    {
        writer.Write(Samples);
        writer.Write(Freedom);
        writer.Write(ResidualVariance);
        writer.WriteArray<Effect>(Effects);
    }
}

/// <summary>Fits a design to one feature after another. Neighbouring features lack the same samples, and then share a model.</summary>
internal sealed class FeatureFitter(StudyDesign design)
{
    private readonly SampleLayout layout = design.Layout;
    private int[] knownRows = [];
    private LinearModel? model;
    private double[] unitVariances = [];

    /// <param name="values">The feature's normalised intensity in each spectrum; NaN where it is unknown.</param>
    public FeatureFit Fit(ReadOnlySpan<float> values)
    {
        double[] setLogs = Log2OfMeans(values);
        var samples = new Moments[layout.Samples];
        int[] sets = new int[layout.Samples];
        for (int set = 0; set < setLogs.Length; set++)
        {
            samples[layout.SampleOfSet[set]].Add(setLogs[set]);
            sets[layout.SampleOfSet[set]]++;
        }

        // A sample that lacks one of its laboratories no longer has the share of each that the design gives it.
        bool IsKnown(int row) => samples[design.Samples[row]].Count == sets[design.Samples[row]];
        int[] rows = [.. Enumerable.Range(0, design.Samples.Length).Where(IsKnown)];
        if (model is null || !rows.AsSpan().SequenceEqual(knownRows))
        {
            (knownRows, model) = (rows, new LinearModel(Array.ConvertAll(rows, row => design.Rows[row]), design.Columns));
            unitVariances = Array.ConvertAll(design.Contrasts, contrast => model.VarianceOf(contrast.Terms));
        }

        (double[] coefficients, double variance) = model.Fit(Array.ConvertAll(rows, row => samples[design.Samples[row]].Mean));
        Effect EffectOf(Contrast contrast, int index)
        {
            double fold = unitVariances[index] > 0 ? LinearModel.Dot(contrast.Terms, coefficients) : double.NaN;
            double[] byLab = Array.FindAll(SlopesByLab(contrast, setLogs), double.IsFinite);
            return new Effect(fold, unitVariances[index], byLab.Count(slope => slope * fold > 0), byLab.Length);
        }

        return new FeatureFit(rows.Length, model.Freedom, variance, [.. design.Contrasts.Select(EffectOf)]);
    }

    /// <summary>Replicates are averaged first. A mean of zero has no logarithm, and becomes half of the least other.</summary>
    private double[] Log2OfMeans(ReadOnlySpan<float> values)
    {
        var sets = new Moments[layout.Sets];
        for (int spectrum = 0; spectrum < values.Length; spectrum++)
        {
            sets[layout.SetOfSpectrum[spectrum]].Add(values[spectrum]);
        }

        double least = sets.Select(set => set.Mean).Where(mean => mean > 0).DefaultIfEmpty(double.NaN).Min();
        return Array.ConvertAll(sets, set => Math.Log2(Math.Max(set.Mean, least / 2)));
    }

    private double[] SlopesByLab(Contrast contrast, double[] setLogs)
    {
        Moments[] scores = new Moments[layout.Labs], logs = new Moments[layout.Labs];
        double[] products = new double[layout.Labs];
        for (int set = 0; set < setLogs.Length; set++)
        {
            (int lab, double score) = (layout.LabOfSet[set], contrast.ScoreOfSample(layout.SampleOfSet[set]));
            if (double.IsFinite(score + setLogs[set]))
            {
                double step = scores[lab].Count > 0 ? score - scores[lab].Mean : 0;
                scores[lab].Add(score);
                logs[lab].Add(setLogs[set]);
                products[lab] += step * (setLogs[set] - logs[lab].Mean);
            }
        }

        return [.. products.Select((product, lab) => product / scores[lab].SumOfSquares)];
    }
}
