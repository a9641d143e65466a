using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Tests.Numerics;

public sealed class PrincipalComponentsTests
{
    [Fact]
    public void Scores_and_shares_agree_with_a_singular_value_decomposition() => Gen.Int.ForAll(
        seed =>
        {
            var random = new Random(seed);
            float[][] rows = [.. Enumerable.Range(0, 40)
                .Select(_ => Enumerable.Range(0, 8).Select(column => 5 + (random.NextSingle() * MathF.Pow(0.4f, column))).ToArray())];
            Matrix<double> values =
                Matrix<double>.Build.Dense(40, 8, (row, column) => rows[row][column] - rows.Average(other => (double)other[column]));
            Svd<double> exact = values.Svd();

            List<PrincipalComponent> components = PrincipalComponents.Of(rows, 3);

            Assert.Equal(3, components.Count);
            foreach ((int index, PrincipalComponent component) in components.Index())
            {
                Assert.Equal(exact.S[index] * exact.S[index] / exact.S.DotProduct(exact.S), component.Share, 1e-4);
                Assert.Equal(
                    exact.S[index], Math.Abs(exact.U.Column(index).DotProduct(Vector<double>.Build.Dense(component.Scores))), 1e-3);
            }
        },
        count: 20);

    [Fact]
    public void Rows_that_differ_in_one_direction_give_one_component_and_a_gap_counts_as_the_mean()
    {
        PrincipalComponent component = Assert.Single(PrincipalComponents.Of([[0, 7], [1, float.NaN], [5, 7]], 3));

        Assert.Equal([-2, -1, 3], component.Scores);
        Assert.Equal(1, component.Share, 1e-6);
    }

    [Fact]
    public void Equal_rows_and_no_rows_give_none()
    {
        Assert.Empty(PrincipalComponents.Of([[0.1f, 0.7f], [0.1f, 0.7f], [0.1f, 0.7f]], 3));
        Assert.Empty(PrincipalComponents.Of([], 3));
    }
}
