using System.Runtime.InteropServices;
using TofCloud.Core.Alignment.Axes;

namespace TofCloud.Core.Alignment.Landmarks;

/// <summary>A peak that served as a landmark, known by the place of its first fit on the spectrum's own <see cref="FlightAxis"/>.</summary>
/// <param name="Variance">As it was observed.</param>
/// <param name="Residual">From its corrected place to the landmark. NaN when that is too far for them to be the same ion.</param>
internal readonly record struct MatchedLandmark(float Flight, float Variance, float Residual);

/// <summary>What an aligned spectrum's error bars are made of.</summary>
/// <param name="FitInflation">Turns <paramref name="Fit"/> into the variance of the correction.</param>
/// <param name="PeakInflation">The observed variance of a typical peak over its nominal one.</param>
/// <param name="Landmarks">In rising order.</param>
internal sealed record ErrorBudget(FitVariance Fit, double FitInflation, double PeakInflation, MatchedLandmark[] Landmarks)
{
    public static ErrorBudget ReadFrom(BinaryReader reader)
    {
        var fit = new FitVariance(
            Polynomial.ReadFrom(reader), Polynomial.ReadFrom(reader), Polynomial.ReadFrom(reader), Polynomial.ReadFrom(reader));
        var budget = new ErrorBudget(fit, reader.ReadDouble(), reader.ReadDouble(), new MatchedLandmark[reader.ReadInt32()]);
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

    /// <summary>The match of the peak whose first fit has this place, if it served as a landmark.</summary>
    /// <param name="cursor">Starts at 0, for peaks in rising order.</param>
    public MatchedLandmark? LandmarkAt(double rawFlight, ref int cursor)
    {
        while (cursor < Landmarks.Length && Landmarks[cursor].Flight < (float)rawFlight)
        {
            cursor++;
        }

        return cursor < Landmarks.Length && Landmarks[cursor].Flight == (float)rawFlight ? Landmarks[cursor] : null;
    }

    /// <summary>The variance of a peak's aligned place. It is never less than the peak fit's own.</summary>
    /// <remarks>The correction follows a landmark's own error, so there it adds none; elsewhere its error is independent.</remarks>
    /// <param name="x">The reduced place, as the correction has it.</param>
    public double VarianceOf(MatchedLandmark? landmark, double x, double sigma, double width) => landmark is { } matched
        ? Math.Max(sigma * sigma, matched.Variance)
        : Math.Max(sigma * sigma, PeakInflation * LandmarkGroup.NominalVariance(sigma, width)) + (FitInflation * Fit.At(x));
}
