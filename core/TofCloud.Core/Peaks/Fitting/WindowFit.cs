using MathNet.Numerics.LinearAlgebra;

namespace TofCloud.Core.Peaks.Fitting;

/// <summary>What one <see cref="SampleWindow"/> says of its line's place, and of the unknowns that all lines share.</summary>
/// <param name="Apex">With the shared unknowns taken as known.</param>
/// <param name="ByShared">The derivatives of the place by them.</param>
/// <param name="SharedEquations">The normal equations for a step in them, with the right-hand side as the last column.</param>
/// <param name="Deviance">Twice the negative restricted log likelihood (Patterson and Thompson, Biometrika 58 (1971) 545).</param>
internal sealed record WindowFit(SampleApex Apex, Vector<double> ByShared, Matrix<double> SharedEquations, double Deviance)
{
    /// <param name="step">In the first few shared unknowns.</param>
    public SampleApex ApexAfter(Vector<double> step, Matrix<double> covariance)
    {
        Vector<double> lever = ByShared.SubVector(0, step.Count);
        return new SampleApex(Apex.Sample + (lever * step), Math.Sqrt((Apex.Sigma * Apex.Sigma) + (lever * covariance * lever)));
    }
}
