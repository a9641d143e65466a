using System.Runtime.Intrinsics;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Studies.Pooling;

/// <summary>
/// Measures how well held-out samples can be traced to their laboratory. Centring each laboratory blinds a linear classifier
/// whatever is left, so two others are tried: one sees each feature's distribution, the other patterns across features.
/// </summary>
internal static class LabTracer
{
    public const int Folds = 4;

    private const int Neighbours = 3, Bins = 5;

    /// <summary>The area under the ROC curve of each laboratory against the rest, averaged, for the better classifier.</summary>
    /// <param name="rowsFor">The rows as they are when only the given ones may be used to fit a correction.</param>
    public static double Auc(int[] labOf, int[] foldOf, Func<int[], float[][]> rowsFor)
    {
        int labs = labOf.Max() + 1;
        Moments byDistribution = default, byNeighbours = default;
        for (int fold = 0; fold < Folds; fold++)
        {
            int[] training = [.. Enumerable.Range(0, labOf.Length).Where(row => foldOf[row] != fold)];
            int[] heldOut = [.. Enumerable.Range(0, labOf.Length).Where(row => foldOf[row] == fold)];
            float[][] ranks = RanksOf(rowsFor(training), training);
            int[][] members = [.. Enumerable.Range(0, labs).Select(lab => Array.FindAll(training, row => labOf[row] == lab))];
            Func<float[], double>[] histograms = [.. members.Select(rows => NaiveBayes(ranks, rows))];
            int[] truth = Array.ConvertAll(heldOut, row => labOf[row]);
            Score([.. heldOut.Select(row => Array.ConvertAll(histograms, lab => lab(ranks[row])))], truth, ref byDistribution);
            Score([.. heldOut.Select(row => Array.ConvertAll(members, lab => Nearness(ranks, lab, row)))], truth, ref byNeighbours);
        }

        return Math.Max(byDistribution.Mean, byNeighbours.Mean);
    }

    /// <summary>
    /// Each cell's rank among the training rows, from 0 to 1. Zero and null lie below all, as a classifier would see them.
    /// </summary>
    private static float[][] RanksOf(float[][] rows, int[] training)
    {
        float[][] ranks = [.. rows.Select(row => new float[row.Length])];
        float[] column = new float[training.Length];
        for (int feature = 0; feature < rows[0].Length; feature++)
        {
            int count = 0;
            foreach (int row in training)
            {
                column[count] = rows[row][feature];
                count += column[count] > 0 ? 1 : 0;
            }

            Span<float> sorted = column.AsSpan(0, count);
            sorted.Sort();
            for (int row = 0; row < rows.Length; row++)
            {
                int found = sorted.BinarySearch(rows[row][feature]);
                float rank = ((found < 0 ? ~found : found + 0.5f) + 0.5f) / (sorted.Length + 1);
                ranks[row][feature] = rows[row][feature] > 0 ? (1 + ((Bins - 1) * rank)) / Bins : 0;
            }
        }

        return ranks;
    }

    /// <returns>The log likelihood of a row under one laboratory's histograms.</returns>
    private static Func<float[], double> NaiveBayes(float[][] ranks, int[] members)
    {
        static int CellOf(int feature, float rank) => (feature * Bins) + Math.Min((int)(rank * Bins), Bins - 1);
        int[] counts = new int[ranks[0].Length * Bins];
        foreach (int row in members)
        {
            for (int feature = 0; feature < ranks[row].Length; feature++)
            {
                counts[CellOf(feature, ranks[row][feature])]++;
            }
        }

        double[] logs = Array.ConvertAll(counts, count => Math.Log((count + 1.0) / (members.Length + Bins)));
        return row => row.Select((rank, feature) => logs[CellOf(feature, rank)]).Sum();
    }

    private static double Nearness(float[][] ranks, int[] members, int row) =>
        -members.Select(other => SquaredDistance(ranks[row], ranks[other])).Order().Take(Neighbours)
            .DefaultIfEmpty(float.MaxValue).Average();

    // Eight lanes on every processor, so that all give the same sum.
    private static float SquaredDistance(float[] first, float[] second)
    {
        Vector256<float> squares = default;
        int i = 0;
        for (; i + Series.Lanes <= first.Length; i += Series.Lanes)
        {
            Vector256<float> gap = Vector256.Create(first, i) - Vector256.Create(second, i);
            squares += gap * gap;
        }

        float sum = Vector256.Sum(squares);
        for (; i < first.Length; i++)
        {
            sum += (first[i] - second[i]) * (first[i] - second[i]);
        }

        return sum;
    }

    /// <param name="affinities">For each held-out row, how much it resembles each laboratory.</param>
    private static void Score(double[][] affinities, int[] truth, ref Moments areas)
    {
        foreach (int lab in truth.Distinct())
        {
            double[] margins = [.. affinities.Select(row => row[lab] - row.Where((_, other) => other != lab).Max())];
            double[] own = [.. margins.Where((_, row) => truth[row] == lab)], rest = [.. margins.Where((_, row) => truth[row] != lab)];
            double wins = own.Sum(mine => rest.Sum(theirs => mine > theirs ? 1 : mine == theirs ? 0.5 : 0));
            areas.Add(wins / own.Length / rest.Length);
        }
    }
}
