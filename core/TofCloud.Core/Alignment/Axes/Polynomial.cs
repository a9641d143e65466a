using System.Runtime.CompilerServices;

namespace TofCloud.Core.Alignment.Axes;

/// <summary>A cubic on -1 to 1. Beyond, it goes on along its tangent, as curvature cannot be trusted past the last landmark.</summary>
internal readonly record struct Polynomial(double C0, double C1, double C2 = 0, double C3 = 0)
{
    public const int MaxDegree = 3;

    /// <summary>The cubic through values at -1, -1/2, 1/2 and 1.</summary>
    public static Polynomial Through(double first, double second, double third, double fourth)
    {
        double outerEven = (fourth + first) / 2, innerEven = (third + second) / 2;
        double outerOdd = (fourth - first) / 2, innerOdd = third - second;
        double c2 = (outerEven - innerEven) * 4 / 3, c3 = (outerOdd - innerOdd) * 4 / 3;
        return new Polynomial(outerEven - c2, outerOdd - c3, c2, c3);
    }

    public static Polynomial ReadFrom(BinaryReader reader) =>
        new(reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble());

    public void WriteTo(BinaryWriter writer)
    {
        writer.Write(C0);
        writer.Write(C1);
        writer.Write(C2);
        writer.Write(C3);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(double x) => x is >= -1 and <= 1 ? Inside(x) : Outside(x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double SlopeAt(double x)
    {
        x = x < -1 ? -1 : x > 1 ? 1 : x;
        return C1 + (x * ((2 * C2) + (x * 3 * C3)));
    }

    /// <summary>The value at an x that is known to lie within the range.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Inside(double x) => C0 + (x * (C1 + (x * (C2 + (x * C3)))));

    private double Outside(double x)
    {
        double edge = x < 0 ? -1 : 1;
        return Inside(edge) + ((x - edge) * SlopeAt(edge));
    }
}
