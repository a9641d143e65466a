using System.Globalization;
using TofCloud.Core.Intensities;
using TofCloud.Core.Numerics;
using TofCloud.Core.Studies.Replicates;
using static System.FormattableString;

namespace TofCloud.Core.Studies.Pooling;

/// <summary>Shares of the variance of log intensity, averaged over the common features. Null where the design cannot show one.</summary>
/// <param name="LabAuc">How well held-out samples are traced to their laboratory: 0.5 is chance, and 1 is always.</param>
internal sealed record PoolingFigures(double? LabShare, double? SampleShare, double? ReplicateShare, double? LabAuc);

/// <summary>Whether the laboratories' spectra may be treated as one set.</summary>
/// <param name="After">With laboratory effects removed by ComBat.</param>
/// <param name="Sentence">The answer in plain words.</param>
internal sealed record PoolingCheck(int Spectra, int Features, PoolingFigures Before, PoolingFigures After, string Sentence)
{
    private const double MatteringShare = 0.1, MatteringAuc = 0.7;
    private const int FewUnits = 30;

    /// <param name="rows">Normalised intensities, one row per spectrum of the layout.</param>
    /// <returns>Null without two laboratories or without features.</returns>
    public static PoolingCheck? Of(SampleLayout layout, float[][] rows)
    {
        if (layout.Labs < 2 || rows[0].Length == 0)
        {
            return null;
        }

        int[] all = [.. Enumerable.Range(0, rows.Length)];
        int[] labOf = Array.ConvertAll(all, layout.LabOf);
        (int[] traced, int[] unitOf) = TracedSpectra(layout, all);
        int[] foldOf = FoldsOf(traced, unitOf), tracedLabs = [.. traced.Select(row => labOf[row]).Distinct()];
        int[] tracedLabOf = Array.ConvertAll(traced, row => Array.IndexOf(tracedLabs, labOf[row]));
        float[][] tracedRows = Array.ConvertAll(traced, row => rows[row]);
        double? AucOf(Func<int[], float[][]> rowsFor) => tracedLabs.Length < 2 ? null : Known(LabTracer.Auc(tracedLabOf, foldOf, rowsFor));

        // The correction is fitted without the held-out samples, as it would be for new ones.
        PoolingFigures before = SharesOf(layout, rows, AucOf(_ => tracedRows));
        double? aucAfter = AucOf(training => Corrected(tracedRows, tracedLabOf, training));
        PoolingFigures after = SharesOf(layout, Corrected(rows, labOf, all), aucAfter);

        // Twice the standard error of an area at chance, which with few samples exceeds the size that matters.
        int units = traced.Select(row => (labOf[row], unitOf[row])).Distinct().Count();
        double chanceAuc = Math.Max(MatteringAuc, 0.5 + (2 / Math.Sqrt(3.0 * units)));
        string caution = units < FewUnits && before.LabAuc is not null ? $" This rests on only {units} samples." : "";
        return new PoolingCheck(rows.Length, rows[0].Length, before, after, SentenceOf(before, after, chanceAuc) + caution);
    }

    /// <summary>A sample is held out whole. Only where all laboratories measured the same few are single spectra held out.</summary>
    private static (int[] Spectra, int[] UnitOf) TracedSpectra(SampleLayout layout, int[] all)
    {
        int[] InLabsWithEnough(int[] unitOf) =>
            [.. all.GroupBy(layout.LabOf).Where(lab => lab.DistinctBy(row => unitOf[row]).Count() >= LabTracer.Folds)
                .SelectMany(lab => lab)];
        int[] samples = Array.ConvertAll(all, layout.SampleOf), traced = InLabsWithEnough(samples);
        return traced.Length == 0 && layout.SharesSamples ? (InLabsWithEnough(all), all) : (traced, samples);
    }

    private static int[] FoldsOf(int[] spectra, int[] unitOf)
    {
        Dictionary<int, int> turns = [];
        Array.ForEach(spectra, row => turns.TryAdd(unitOf[row], turns.Count));
        return Array.ConvertAll(spectra, row => turns[unitOf[row]] % LabTracer.Folds);
    }

    private static float[][] Corrected(float[][] rows, int[] labOf, int[] training)
    {
        string NameOf(int row) => labOf[row].ToString(CultureInfo.InvariantCulture);
        int features = rows[0].Length;
        var labs = Enumerable.Range(0, rows.Length).Select(NameOf).Distinct().ToDictionary(lab => lab, _ => new LabSums(features, 0));
        Array.ForEach(training, row => labs[NameOf(row)].Add(rows[row], []));
        LabEffects effects = ComBat.Fit(labs, [], features);
        float[][] corrected = Array.ConvertAll(rows, row => row.ToArray());
        for (int row = 0; row < rows.Length; row++)
        {
            effects.Correct(NameOf(row), [], corrected[row]);
        }

        return corrected;
    }

    private static PoolingFigures SharesOf(SampleLayout layout, float[][] rows, double? auc)
    {
        Moments lab = default, sample = default, replicate = default;
        for (int feature = 0; feature < rows[0].Length; feature++)
        {
            var parts = VarianceParts.Of(layout, VarianceParts.LogsBySet(layout, Array.ConvertAll(rows, row => row[feature])));
            if (parts.Lab >= 0)
            {
                lab.Add(parts.Lab / parts.Total);
                sample.Add(parts.Sample / parts.Total);
                replicate.Add(parts.Replicate / parts.Total);
            }
        }

        return new PoolingFigures(Known(lab.Mean), Known(sample.Mean), Known(replicate.Mean), auc);
    }

    private static string SentenceOf(PoolingFigures before, PoolingFigures after, double chanceAuc)
    {
        string share = Invariant($"{before.LabShare:0 %} of the variance");
        bool Differ(PoolingFigures figures) => figures.LabAuc >= chanceAuc || figures.LabShare >= MatteringShare;
        return before switch
        {
            { LabShare: null } => "Whether the laboratories may be pooled cannot be told, as each measured only one sample, and its own.",
            _ when before.LabAuc is null || (chanceAuc > 0.95 && before.LabAuc < chanceAuc) =>
                $"There are too few samples to tell whether the laboratories may be pooled; they seem to cause {share}.",
            _ when !Differ(before) =>
                Invariant($"The laboratories may be pooled as they are: they cause {share}, ")
                + Invariant($"and samples cannot be traced to them (AUC {before.LabAuc:0.00})."),
            _ when !Differ(after) =>
                Invariant($"Pool the laboratories only after correction: they cause {share}, and tracing samples to them ")
                + Invariant($"falls from an AUC of {before.LabAuc:0.00} to {after.LabAuc:0.00} once their effects are removed."),
            _ => Invariant($"Do not pool the laboratories, but compare within them: they cause {share}, and correction leaves ")
                + Invariant($"{after.LabShare:0 %} and an AUC of {after.LabAuc:0.00} for tracing samples to them ")
                + Invariant($"({before.LabAuc:0.00} before)."),
        };
    }

    private static double? Known(double value) => double.IsFinite(value) ? value : null;
}
