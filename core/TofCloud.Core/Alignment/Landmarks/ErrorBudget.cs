using System.Runtime.InteropServices;
using TofCloud.Core.Alignment.Axes;

namespace TofCloud.Core.Alignment.Landmarks;

/// <summary>
/// The observed variance of a peak that served as a landmark, by its place on the spectrum's own <see cref="FlightAxis"/>.
/// </summary>
internal readonly record struct LandmarkVariance(float Flight, float Variance);

/// <summary>What an aligned spectrum's error bars are made of.</summary>
/// <param name="FitInflation">Turns <paramref name="Fit"/> into the variance of the correction.</param>
/// <param name="PeakInflation">The observed variance of a typical peak over its nominal one.</param>
/// <param name="Landmarks">In rising order.</param>
internal sealed record ErrorBudget(FitVariance Fit, double FitInflation, double PeakInflation, LandmarkVariance[] Landmarks)
{
    public static ErrorBudget ReadFrom(BinaryReader reader)
    {
        var fit = new FitVariance(
            Polynomial.ReadFrom(reader), Polynomial.ReadFrom(reader), Polynomial.ReadFrom(reader), Polynomial.ReadFrom(reader));
        var budget = new ErrorBudget(fit, reader.ReadDouble(), reader.ReadDouble(), new LandmarkVariance[reader.ReadInt32()]);
        reader.ReadExactly(MemoryMarshal.AsBytes(budget.Landmarks.AsSpan()));
        return budget;
    }

    public void WriteTo(BinaryWriter writer)
    {
        Fit.P0.WriteTo(writer);
        Fit.P1.WriteTo(writer);
        Fit.P2.WriteTo(writer);
        Fit.P3.WriteTo(writer);
        writer.Write(FitInflation);
        writer.Write(PeakInflation);
        writer.Write(Landmarks.Length);
        writer.Write(MemoryMarshal.AsBytes(Landmarks.AsSpan()));
    }

    /// <summary>The variance of a peak's aligned place. It is never less than the peak fit's own.</summary>
    /// <param name="rawPlace">That of its first fit.</param>
    /// <param name="x">The reduced place, as the correction has it.</param>
    /// <param name="cursor">Starts at 0, for peaks in rising order.</param>
    public double VarianceOf(double rawPlace, double x, double sigma, double width, ref int cursor)
    {
        while (cursor < Landmarks.Length && Landmarks[cursor].Flight < (float)rawPlace)
        {
            cursor++;
        }

        // The correction follows a landmark's own error, so there it adds none; at any other peak its error is independent.
        return cursor < Landmarks.Length && Landmarks[cursor].Flight == (float)rawPlace
            ? Math.Max(sigma * sigma, Landmarks[cursor].Variance)
            : Math.Max(sigma * sigma, PeakInflation * LandmarkGroup.NominalVariance(sigma, width)) + (FitInflation * Fit.At(x));
    }
}
