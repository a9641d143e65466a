using MathNet.Numerics.LinearAlgebra;

namespace TofCloud.Core.Intensities;

/// <summary>
/// All that <see cref="ComBat"/> needs of one laboratory, so that the matrix is never held: for each feature, the sums of
/// products of 1, the covariates' terms and the logarithm of the area.
/// </summary>
internal sealed class LabSums(int features, int terms)
{
    private readonly int size = terms + 2;

    // One more than the features: the design alone, over all spectra.
    private readonly double[][] products = [.. Enumerable.Range(0, features + 1).Select(_ => new double[(terms + 2) * (terms + 3) / 2])];

    public int Spectra => CountOf(features);

    /// <summary>The centred sums of products of the terms alone, over all spectra.</summary>
    public Matrix<double> Design => SpreadOf(features);

    /// <summary>Adds a spectrum. A zero has no logarithm, and is left out.</summary>
    public void Add(ReadOnlySpan<float> areas, ReadOnlySpan<double> covariateTerms)
    {
        double[] values = [1, .. covariateTerms, 0];
        for (int feature = 0; feature <= features; feature++)
        {
            values[^1] = feature < features ? Math.Log(areas[feature]) : 0;
            for (int row = 0, cell = 0; row < size && double.IsFinite(values[^1]); row++)
            {
                for (int column = 0; column <= row; column++)
                {
                    products[feature][cell++] += values[row] * values[column];
                }
            }
        }
    }

    public int CountOf(int feature) => (int)products[feature][0];

    /// <summary>The means of the terms, then that of the logarithm.</summary>
    public Vector<double> MeansOf(int feature) => CreateVector.Dense(size - 1, i => Product(feature, i + 1, 0) / CountOf(feature));

    /// <summary>The sums of products of their distances from those means.</summary>
    public Matrix<double> SpreadOf(int feature) => CreateMatrix.Dense(size - 1, size - 1, (i, j) => Centred(feature, i + 1, j + 1));

    /// <summary>The sum of squared distances of the logarithms from their mean.</summary>
    public double SquaresOf(int feature) => Centred(feature, size - 1, size - 1);

    private double Centred(int feature, int row, int column) =>
        Product(feature, row, column) - (Product(feature, row, 0) * Product(feature, column, 0) / CountOf(feature));

    private double Product(int feature, int row, int column) =>
        row < column ? Product(feature, column, row) : products[feature][(row * (row + 1) / 2) + column];
}
