using System.Runtime.CompilerServices;

namespace TofCloud.Core.Alignment.Axes;

/// <summary>A smooth, rising map from one <see cref="FlightAxis"/> to another.</summary>
/// <param name="Shift">What is added to a place, against its distance from the centre in half spans.</param>
internal readonly record struct Correction(double Centre, double HalfSpan, Polynomial Shift)
{
    private const int MaxNewtonSteps = 8;

    public static Correction Identity => new(0, 1, default);

    /// <summary>Whether it rises everywhere, with a slope that curvature changes by less than half.</summary>
    public bool IsGentle => (2 * Math.Abs(Shift.C2)) + (3 * Math.Abs(Shift.C3)) < (HalfSpan + Shift.C1) / 2;

    public static Correction Line(double offset, double scale) => new(0, 1, new Polynomial(offset, scale - 1));

    /// <summary>The same map, written for another range.</summary>
    public Correction Over(double centre, double halfSpan) => Then(Identity, centre, halfSpan);

    /// <summary>The cubic that agrees, over a range, with this map followed by another.</summary>
    public Correction Then(Correction next, double centre, double halfSpan)
    {
        Correction first = this;
        return new Correction(centre, halfSpan, Polynomial.Through(ShiftAt(-1), ShiftAt(-0.5), ShiftAt(0.5), ShiftAt(1)));

        double ShiftAt(double x) => next.Apply(first.Apply(centre + (x * halfSpan))) - (centre + (x * halfSpan));
    }

    public double Reduced(double place) => (place - Centre) / HalfSpan;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Apply(double place) => place + Shift.At(Reduced(place));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ScaleAt(double place) => 1 + (Shift.SlopeAt(Reduced(place)) / HalfSpan);

    public double Invert(double corrected)
    {
        double place = Centre + ((corrected - Centre - Shift.C0) / (1 + (Shift.C1 / HalfSpan)));
        double perHalfSpan = 1 / HalfSpan;
        for (int i = 0; i < MaxNewtonSteps && (Shift.C2 != 0 || Shift.C3 != 0); i++)
        {
            double x = (place - Centre) * perHalfSpan;
            double step = (place + Shift.At(x) - corrected) / (1 + (Shift.SlopeAt(x) * perHalfSpan));
            place -= step;

            // Convergence is quadratic, so far less than a part in a billion is left after so small a step.
            if (Math.Abs(step) < 1e-5 * HalfSpan)
            {
                break;
            }
        }

        return place;
    }
}
