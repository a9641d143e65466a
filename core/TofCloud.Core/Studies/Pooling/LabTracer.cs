using System.Runtime.InteropServices;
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
        bool[] isTraining = new bool[rows.Length];
        Array.ForEach(training, row => isTraining[row] = true);
        long[] order = new long[rows.Length];
        for (int feature = 0; feature < rows[0].Length; feature++)
        {
            // Positive floats sort as their bits do.
            int count = 0, trained = 0;
            for (int row = 0; row < rows.Length; row++)
            {
                if (rows[row][feature] is > 0 and float value)
                {
                    order[count++] = ((long)BitConverter.SingleToInt32Bits(value) << 32) | (uint)row;
                    trained += isTraining[row] ? 1 : 0;
                }
            }

            Selection.Sort(order.AsSpan(0, count));
            for (int first = 0, end = 0, below = 0; first < count; first = end)
            {
                int equal = 0;
                for (; end < count && order[end] >> 32 == order[first] >> 32; end++)
                {
                    equal += isTraining[(int)order[end]] ? 1 : 0;
                }

                float rank = (below + ((equal + 1) / 2f)) / (trained + 1);
                foreach (long entry in order.AsSpan(first..end))
                {
                    ranks[(int)entry][feature] = (1 + ((Bins - 1) * rank)) / Bins;
                }

                below += equal;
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
        return row =>
        {
            double sum = 0;
            for (int feature = 0; feature < row.Length; feature++)
            {
                sum += logs[CellOf(feature, row[feature])];
            }

            return sum;
        };
    }

    private static double Nearness(float[][] ranks, int[] members, int row)
    {
        float[] distances = Array.ConvertAll(members, other => SquaredDistance(ranks[row], ranks[other]));
        int nearest = Math.Min(Neighbours, distances.Length);
        if (nearest == 0)
        {
            return -float.MaxValue;
        }

        Selection.Nth<float>(distances, nearest - 1);
        return -distances[..nearest].Average();
    }

    // Eight lanes on every processor, so that all give the same sum.
    private static float SquaredDistance(float[] first, float[] second)
    {
        Span<Vector256<float>> ours = MemoryMarshal.Cast<float, Vector256<float>>(first.AsSpan());
        Span<Vector256<float>> theirs = MemoryMarshal.Cast<float, Vector256<float>>(second.AsSpan())[..ours.Length];
        Vector256<float> squares = default;
        for (int v = 0; v < ours.Length; v++)
        {
            Vector256<float> gap = ours[v] - theirs[v];
            squares += gap * gap;
        }

        float sum = Vector256.Sum(squares);
        for (int i = ours.Length * Series.Lanes; i < first.Length; i++)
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
