using System.Numerics;
using CsCheck;
using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Fitting;
using TofCloud.Core.Peaks.Shapes;

namespace TofCloud.Core.Tests.Peaks;

public class RefitTests
{
    private const int Points = 200;
    private static readonly LineShape Skewed = new(0.2f, 0, 0.5f);

    [Fact]
    public void Every_refit_finds_a_lone_line_that_the_first_fit_missed() =>
        Gen.Select(Gen.Double[90, 110], Gen.Float[3.5f, 5], Gen.Float[-0.1f, 0.1f]).ForAll((place, width, error) =>
        {
            Vector4 moves = MovesOf([new Line(place + error, 1, width)], [new Line(place, 1, width)]);

            Assert.All(new[] { moves.X, moves.Y, moves.Z, moves.W }, move => Assert.Equal(error, move, 0.01));
        });

    [Fact]
    public void A_fitted_neighbour_pulls_only_the_refits_that_leave_it_in()
    {
        Line[] lines = [new(100, 1, 4), new(106, 1, 4)];

        Vector4 moves = MovesOf(lines, lines);

        Assert.Equal(0, moves.X, 1e-4);
        Assert.Equal(0, moves.Z, 1e-4);
        Assert.InRange(moves.Y, 0.01, moves.W);
    }

    [Theory]
    [InlineData(100, 103)]
    [InlineData(4, 150)]
    [InlineData(196, 50)]
    public void A_line_beside_an_unusable_point_or_an_end_has_no_refits(double place, int unusable) =>
        Assert.Equal(Vector4.Zero, MovesOf([new Line(place + 0.3, 1, 4)], [new Line(place, 1, 4)], unusable));

    private static Vector4 MovesOf(Line[] truth, Line[] fitted, int unusable = 0)
    {
        using var scratch = new ScratchBuffers();
        Series signal = scratch.Copy([.. Enumerable.Repeat(0.5f, Points)]);
        signal.HoldEnds();
        Array.ForEach(truth, line => LineDrawing.Add(signal, line, Skewed, 1));
        Series residual = scratch.Copy(signal.Values);
        Series precision = scratch.Copy([.. Enumerable.Range(0, Points).Select(i => i == unusable ? 0f : 1)]);
        precision.FillMargins(0, 0);
        Array.ForEach(fitted, line => LineDrawing.Add(residual, line, Skewed, -1));
        return new Refits(signal, residual, precision, ShapeLaw.Fixed(Skewed, 4, Points)).Of(fitted[0]);
    }
}
