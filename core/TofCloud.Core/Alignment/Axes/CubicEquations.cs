using System.Runtime.CompilerServices;

namespace TofCloud.Core.Alignment.Axes;

/// <summary>Weighted least squares for a <see cref="Polynomial"/>. It runs dozens of times per spectrum, so it allocates nothing.</summary>
internal struct CubicEquations
{
    // Sums of w x^k and of w y x^k.
    private double s0, s1, s2, s3, s4, s5, s6, t0, t1, t2, t3;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double x, double y, double weight)
    {
        double w1 = weight * x, w2 = w1 * x, w3 = w2 * x, w4 = w3 * x, w5 = w4 * x;
        s0 += weight;
        s1 += w1;
        s2 += w2;
        s3 += w3;
        s4 += w4;
        s5 += w5;
        s6 += w5 * x;
        t0 += weight * y;
        t1 += w1 * y;
        t2 += w2 * y;
        t3 += w3 * y;
    }

    /// <summary>Solves by Gram-Schmidt on 1, x, x² and x³. A term that the points cannot determine is left at zero.</summary>
    public readonly (Polynomial Fit, FitVariance Variance) Solve(int degree)
    {
        Polynomial p0 = Orthonormal(new Polynomial(1, 0), default, default, default);
        Polynomial p1 = degree >= 1 ? Orthonormal(new Polynomial(0, 1), p0, default, default) : default;
        Polynomial p2 = degree >= 2 ? Orthonormal(new Polynomial(0, 0, 1), p0, p1, default) : default;
        Polynomial p3 = degree >= 3 ? Orthonormal(new Polynomial(0, 0, 0, 1), p0, p1, p2) : default;
        Polynomial fit = Plus(Plus(Plus(Plus(default, Project(p0), p0), Project(p1), p1), Project(p2), p2), Project(p3), p3);
        return (fit, new FitVariance(p0, p1, p2, p3));
    }

    private static Polynomial Plus(in Polynomial a, double factor, in Polynomial b) =>
        new(a.C0 + (factor * b.C0), a.C1 + (factor * b.C1), a.C2 + (factor * b.C2), a.C3 + (factor * b.C3));

    private static double Dot(in Polynomial p, double a, double b, double c, double d) => (p.C0 * a) + (p.C1 * b) + (p.C2 * c) + (p.C3 * d);

    private readonly Polynomial Orthonormal(in Polynomial power, in Polynomial a, in Polynomial b, in Polynomial c)
    {
        Polynomial rest = Plus(Plus(Plus(power, -Inner(power, a), a), -Inner(power, b), b), -Inner(power, c), c);
        double norm = Inner(rest, rest);
        return norm > 1e-12 * s0 ? Plus(default, 1 / Math.Sqrt(norm), rest) : default;
    }

    private readonly double Project(in Polynomial p) => Dot(p, t0, t1, t2, t3);

    private readonly double Inner(in Polynomial a, in Polynomial b) =>
        Dot(a, Dot(b, s0, s1, s2, s3), Dot(b, s1, s2, s3, s4), Dot(b, s2, s3, s4, s5), Dot(b, s3, s4, s5, s6));
}

/// <summary>The variance of a fitted polynomial: the sum of squares of the fit's orthonormal polynomials.</summary>
internal readonly record struct FitVariance(Polynomial P0, Polynomial P1, Polynomial P2, Polynomial P3)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(double x)
    {
        double p0 = P0.C0, p1 = P1.C0 + (P1.C1 * x), p2 = P2.At(x), p3 = P3.At(x);
        return (p0 * p0) + (p1 * p1) + (p2 * p2) + (p3 * p3);
    }
}
