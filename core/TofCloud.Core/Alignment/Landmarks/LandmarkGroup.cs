using System.Runtime.InteropServices;
using System.Text.Json.Serialization;
using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Alignment.Recognising;

namespace TofCloud.Core.Alignment.Landmarks;

/// <summary>
/// The common peaks of spectra that resemble each other, such as one species. Lengths are on the dataset's <see cref="FlightAxis"/>.
/// </summary>
internal sealed record LandmarkGroup
{
    /// <summary>No peak is placed better than this share of its width, whatever its signal: line shapes vary.</summary>
    private const double FloorInWidths = 0.01;

    /// <summary>The instability to start from: errors of a few hundredths of a width.</summary>
    private const double FirstInstability = 4;

    /// <summary>How many spectra the landmarks were learned from.</summary>
    public required int Spectra { get; init; }

    /// <summary>Groups that are tied together by shared landmarks, and so have one mass scale, have the same number.</summary>
    public int Family { get; init; }

    /// <summary>In rising order.</summary>
    [JsonPropertyName("places")]
    public required double[] Flights { get; init; }

    public required double[] Widths { get; init; }

    /// <summary>The typical height of each landmark relative to its spectrum, counting zero where it is absent.</summary>
    public required double[] Strengths { get; init; }

    /// <summary>The share of the group's spectra that have each landmark.</summary>
    public required double[] Shares { get; init; }

    /// <summary>Each landmark's observed variance over its <see cref="NominalVariance"/>.</summary>
    public required double[] Instabilities { get; init; }

    /// <summary>The same for a peak that is no landmark.</summary>
    public required double TypicalInstability { get; init; }

    /// <summary>The degree of correction that predicts held-out landmarks best over the whole group.</summary>
    public required int Degree { get; init; }

    /// <summary>
    /// For each landmark and each of the <see cref="Folds"/>, the numbers of a <see cref="RefitMix"/>. Null where first fits stand.
    /// </summary>
    public float[]? RefitMixes { get; init; }

    /// <summary>Landmarks whose stability has not been observed yet.</summary>
    public static LandmarkGroup Unweighted(int spectra, double[] places, double[] widths, double[] strengths, double[] shares) => new()
    {
        Spectra = spectra,
        Flights = places,
        Widths = widths,
        Strengths = strengths,
        Shares = shares,
        Instabilities = Array.ConvertAll(places, _ => FirstInstability),
        TypicalInstability = FirstInstability,
        Degree = 1,
    };

    public static double NominalVariance(double sigma, double width) => (sigma * sigma) + (FloorInWidths * FloorInWidths * width * width);

    /// <summary>
    /// How far the landmark's mix moves a peak on its own axis, which is <paramref name="scale"/> times shorter than the group's.
    /// </summary>
    public double MoveOf(FlightPeaks peaks, int peak, int landmark, double scale)
    {
        double width = Widths[landmark] / scale;
        int mix = (landmark * Folds.Count) + peaks.Fold;
        return RefitMixes is not null && peaks.RefitsOf(peak, width) is { } refits
            ? peaks.Allowed(peak, width * MemoryMarshal.Cast<float, RefitMix>(RefitMixes)[mix].MoveOf(refits))
            : 0;
    }

    public Signature ToSignature(bool isMass) => Signature.Of(Flights, Widths, Strengths, isMass);

    public LandmarkGroup Moved(Correction correction)
    {
        var (places, widths) = (new double[Flights.Length], new double[Flights.Length]);
        for (int i = 0; i < places.Length; i++)
        {
            places[i] = correction.Apply(Flights[i]);
            widths[i] = correction.ScaleAt(Flights[i]) * Widths[i];
        }

        return this with { Flights = places, Widths = widths };
    }
}
