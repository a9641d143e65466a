using System.Numerics.Tensors;

namespace TofCloud.Core.Numerics;

/// <param name="Scores">One per row. The sign is chosen so that the largest is positive.</param>
/// <param name="Share">The part of the total variance that it explains.</param>
/// <param name="Loadings">One per column, of unit length and either sign.</param>
internal sealed record PrincipalComponent(double[] Scores, double Share, float[] Loadings);

/// <summary>
/// The first few principal components, by NIPALS (Wold, Esbensen and Geladi, Chemometr. Intell. Lab. Syst. 2, 37, 1987).
/// A full decomposition would take a hundred times as long, for components that nobody looks at.
/// </summary>
internal static class PrincipalComponents
{
    // Convergence is slow only where two components explain nearly the same, and then any mixture of them serves.
    private const int MostIterations = 100;
    private const double Settled = 1e-5;
    private const double NegligibleShare = 1e-9;

    /// <param name="rows">One observation each; overwritten. NaN counts as its column's mean.</param>
    /// <returns>Fewer than <paramref name="count"/> when the rows differ in fewer directions.</returns>
    public static List<PrincipalComponent> Of(float[][] rows, int count)
    {
        double rounding = NegligibleShare * Centre(rows);
        double total = rows.Sum(SquaredLength);
        List<PrincipalComponent> components = [];
        while (components.Count < count && rows.Sum(SquaredLength) > rounding)
        {
            float[] loading = StrongestDirection(rows);
            double[] scores = [.. rows.Select(row => (double)TensorPrimitives.Dot(row, loading))];
            for (int i = 0; i < rows.Length; i++)
            {
                TensorPrimitives.MultiplyAdd(loading, (float)-scores[i], rows[i], rows[i]);
            }

            int sign = Math.Sign(scores.MaxBy(Math.Abs));
            double share = scores.Sum(score => score * score) / total;
            components.Add(new PrincipalComponent([.. scores.Select(score => sign * score)], share, loading));
        }

        return components;
    }

    /// <returns>The sum of the squares before.</returns>
    private static double Centre(float[][] rows)
    {
        double[] sums = new double[rows.FirstOrDefault()?.Length ?? 0];
        int[] counts = new int[sums.Length];
        double squares = 0;
        foreach (float[] row in rows)
        {
            for (int column = 0; column < row.Length; column++)
            {
                if (float.IsFinite(row[column]))
                {
                    sums[column] += row[column];
                    counts[column]++;
                    squares += (double)row[column] * row[column];
                }
            }
        }

        foreach (float[] row in rows)
        {
            for (int column = 0; column < row.Length; column++)
            {
                row[column] = float.IsFinite(row[column]) ? (float)(row[column] - (sums[column] / counts[column])) : 0;
            }
        }

        return squares;
    }

    private static float[] StrongestDirection(float[][] rows)
    {
        // Any one row may stand square to the direction sought; an uneven mixture of all does not.
        var direction = new float[rows[0].Length];
        for (int i = 0; i < rows.Length; i++)
        {
            TensorPrimitives.MultiplyAdd(rows[i], 1f / (1 + (i * 7 % 11)), direction, direction);
        }

        TensorPrimitives.Add(direction, rows.MaxBy(SquaredLength), direction);
        TensorPrimitives.Divide(direction, TensorPrimitives.Norm(direction), direction);
        var next = new float[direction.Length];
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            Array.Clear(next);
            foreach (float[] row in rows)
            {
                TensorPrimitives.MultiplyAdd(row, TensorPrimitives.Dot(row, direction), next, next);
            }

            TensorPrimitives.Divide(next, TensorPrimitives.Norm(next), next);
            (direction, next) = (next, direction);
            if (TensorPrimitives.Distance(direction, next) < Settled)
            {
                break;
            }
        }

        return direction;
    }

    private static double SquaredLength(float[] row) => TensorPrimitives.SumOfSquares(row);
}
