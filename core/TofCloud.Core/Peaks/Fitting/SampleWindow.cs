using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Shapes;

namespace TofCloud.Core.Peaks.Fitting;

/// <summary>The raw samples around one fitted line, for a step of generalised least squares from that fit.</summary>
internal sealed class SampleWindow
{
    /// <summary>Place, height, width, the background's offset and slope, and the running sum before the first sample.</summary>
    public const int OwnUnknowns = 6;

    /// <summary>Skew, the two tails, and the share of each sample that stays as charge.</summary>
    public const int SharedUnknowns = GroupFit.ShapeUnknowns + 1;

    private readonly double apex;

    // A row for each sample: its derivatives by the line's own unknowns and by the shared ones, and its residual.
    private readonly Matrix<double> rows;

    /// <param name="corrected">The raw samples less the baseline.</param>
    /// <param name="drawn">The line, and the neighbours whose tails reach the window.</param>
    public SampleWindow(Series corrected, Stretch samples, SampleLine line, ReadOnlySpan<SampleLine> drawn)
    {
        const float Step = 1e-3f;
        apex = line.Apex;
        rows = Matrix<double>.Build.Dense(samples.Length, OwnUnknowns + SharedUnknowns + 1);
        double charge = 0;
        LineShape shape = line.Shape;
        LineShape skewed = shape with { Skew = shape.Skew + Step };
        LineShape rising = shape with { RisingTail = shape.RisingTail + Step };
        LineShape falling = shape with { FallingTail = shape.FallingTail + Step };
        for (int i = 0; i < samples.Length; i++)
        {
            double sample = samples.Start + i, residual = corrected[samples.Start + i];
            foreach (SampleLine other in drawn)
            {
                residual -= other.At(sample);
            }

            double value = line.At(sample);
            double distance = (sample - apex) / line.Width;
            double fall = (line.At(sample - Step) - line.At(sample + Step)) / (2 * Step);
            double By(LineShape other) => ((line with { Shape = other }).At(sample) - value) / Step;
            double isFirst = i == 0 ? 1 : 0;
            rows.SetRow(i, [fall, value, fall * distance, 1, distance, isFirst, By(skewed), By(rising), By(falling), charge, residual]);
            charge += value;
        }
    }

    /// <summary>The fit to a running sum that loses a share of itself at each sample. Null for samples without noise.</summary>
    public WindowFit? Fit(double leak)
    {
        Matrix<double> sums = rows.Clone();
        for (int column = 0; column < sums.ColumnCount; column++)
        {
            for (int i = 1; i < sums.RowCount; i++)
            {
                sums[i, column] += (1 - leak) * sums[i - 1, column];
            }
        }

        QR<double> factors = sums.QR(QRMethod.Thin);
        Matrix<double> own = factors.R.SubMatrix(0, OwnUnknowns, 0, OwnUnknowns);
        Matrix<double> shared = factors.R.SubMatrix(OwnUnknowns, SharedUnknowns + 1, OwnUnknowns, SharedUnknowns + 1);
        int freedom = sums.RowCount - OwnUnknowns - SharedUnknowns;
        Matrix<double> products = shared.TransposeThisAndMultiply(shared);
        double variance = Math.Pow(shared[SharedUnknowns, SharedUnknowns], 2) / freedom;
        double deviance = (freedom * Math.Log(variance)) + factors.R.Diagonal().SkipLast(1).Sum(pivot => Math.Log(pivot * pivot));
        if (!double.IsFinite(deviance))
        {
            return null;
        }

        Vector<double> ofPlace = own.Inverse().Row(0);
        Vector<double> moves = ofPlace * factors.R.SubMatrix(0, OwnUnknowns, OwnUnknowns, SharedUnknowns + 1);

        // The noise may grow on the line, so what is left there has a say too (White, Econometrica 48 (1980) 817).
        Vector<double> influence = factors.Q.SubMatrix(0, sums.RowCount, 0, OwnUnknowns) * ofPlace;
        double residualLength = Math.Abs(shared[SharedUnknowns, SharedUnknowns]);
        double seen = influence.PointwiseMultiply(factors.Q.Column(sums.ColumnCount - 1)).L2Norm() * residualLength;
        var place = new SampleApex(apex + moves[SharedUnknowns], Math.Max(seen, Math.Sqrt(variance) * ofPlace.L2Norm()));
        Matrix<double> sharedEquations = products.SubMatrix(0, SharedUnknowns, 0, SharedUnknowns + 1) / variance;
        return new WindowFit(place, -moves.SubVector(0, SharedUnknowns), sharedEquations, deviance);
    }
}
