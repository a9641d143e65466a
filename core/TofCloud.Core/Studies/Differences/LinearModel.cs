namespace TofCloud.Core.Studies.Differences;

/// <summary>Least squares on a design whose columns may depend on each other, as those of nested factors do.</summary>
internal sealed class LinearModel
{
    // A pivot that has lost all but this share of its size belongs to a combination of earlier columns.
    private const double Dependent = 1e-9;

    private readonly IReadOnlyList<(int Column, double Value)[]> rows;
    private readonly double[,] products;
    private readonly double[,] inverse;

    /// <param name="rows">The entries of each row that are not zero.</param>
    public LinearModel(IReadOnlyList<(int Column, double Value)[]> rows, int columns)
    {
        this.rows = rows;
        products = new double[columns, columns];
        foreach ((int Column, double Value)[] row in rows)
        {
            foreach ((int i, double first) in row)
            {
                foreach ((int j, double second) in row)
                {
                    products[i, j] += first * second;
                }
            }
        }

        inverse = (double[,])products.Clone();
        Freedom = rows.Count - Enumerable.Range(0, columns).Count(Sweep);
    }

    /// <summary>The residual degrees of freedom.</summary>
    public int Freedom { get; }

    private int Columns => products.GetLength(0);

    /// <summary>
    /// The variance of a weighted sum of coefficients, per unit of residual variance. NaN when the design cannot give it.
    /// </summary>
    public double VarianceOf((int Column, double Value)[] contrast)
    {
        double[] solved = [.. Enumerable.Range(0, Columns).Select(i => contrast.Sum(term => inverse[i, term.Column] * term.Value))];

        // A contrast can be estimated exactly when the generalised inverse gives it back.
        double Wanted(int i) => contrast.Sum(term => term.Column == i ? term.Value : 0);
        double Missed(int i) => solved.Select((value, j) => products[i, j] * value).Sum() - Wanted(i);
        return Enumerable.Range(0, Columns).All(i => Math.Abs(Missed(i)) < 1e-6) ? Dot(contrast, solved) : double.NaN;
    }

    /// <param name="values">One per row.</param>
    public (double[] Coefficients, double ResidualVariance) Fit(ReadOnlySpan<double> values)
    {
        double[] sums = new double[Columns], coefficients = new double[Columns];
        for (int row = 0; row < values.Length; row++)
        {
            foreach ((int column, double weight) in rows[row])
            {
                sums[column] += weight * values[row];
            }
        }

        for (int i = 0; i < Columns; i++)
        {
            for (int j = 0; j < Columns; j++)
            {
                coefficients[i] += inverse[i, j] * sums[j];
            }
        }

        double squares = 0;
        for (int row = 0; row < values.Length; row++)
        {
            double residual = values[row] - Dot(rows[row], coefficients);
            squares += residual * residual;
        }

        return (coefficients, Freedom > 0 ? squares / Freedom : double.NaN);
    }

    public static double Dot((int Column, double Value)[] terms, double[] coefficients)
    {
        double sum = 0;
        foreach ((int column, double weight) in terms)
        {
            sum += weight * coefficients[column];
        }

        return sum;
    }

    /// <summary>The sweep operator (Goodnight, Am. Stat. 33, 149, 1979). A dependent column is struck out.</summary>
    private bool Sweep(int k)
    {
        bool isFree = inverse[k, k] > Dependent * products[k, k];
        double scale = isFree ? 1 / inverse[k, k] : 0;
        for (int j = 0; j < Columns; j++)
        {
            inverse[k, j] *= scale;
        }

        for (int i = 0; i < Columns; i++)
        {
            if (i != k && inverse[i, k] is var factor and not 0)
            {
                for (int j = 0; j < Columns; j++)
                {
                    inverse[i, j] -= factor * inverse[k, j];
                }

                inverse[i, k] = -factor * scale;
            }
        }

        inverse[k, k] = scale;
        return isFree;
    }
}
