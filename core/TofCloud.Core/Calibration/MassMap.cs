using System.Text.Json.Serialization;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Calibration;

/// <summary>
/// A rising map from places to true m/z, as a table. It is straight in flight time between the knots and beyond
/// them, so that no fitted curve is followed past its landmarks. Tables can be averaged, inverted and published.
/// </summary>
/// <param name="IsFromTime">Whether a place is a flight time in ns, and not an m/z.</param>
internal sealed record MassMap(bool IsFromTime, [property: JsonPropertyName("places")] double[] MzOrNs, double[] Mzs)
{
    // Enough to follow a flight law that bends by 0.5 % to about 1 ppm.
    private const int Knots = 80;

    // One point gives a map that is proportional to it.
    private const double LoneKnotSpan = 1.5;

    /// <summary>Tabulates a function over a range. Null unless it is positive and rises.</summary>
    public static MassMap? Of(bool isFromTime, double lowPlace, double highPlace, Func<double, double> mzAt)
    {
        highPlace = highPlace > lowPlace ? highPlace : lowPlace * LoneKnotSpan;
        double[] places = [.. Enumerable.Range(0, Knots).Select(knot => lowPlace * Math.Pow(highPlace / lowPlace, knot / (Knots - 1.0)))];
        return Through(isFromTime, places, [.. places.Select(mzAt)]);
    }

    /// <summary>The map through some points. Null unless there are any, and they are positive and rise.</summary>
    public static MassMap? Through(bool isFromTime, double[] places, double[] mzs)
    {
        if (places is [double place] && mzs is [double mz])
        {
            (places, mzs) = ([place, place * LoneKnotSpan], [mz, mz * Math.Pow(LoneKnotSpan, isFromTime ? 2 : 1)]);
        }

        return Rises(places) && Rises(mzs) ? new MassMap(isFromTime, places, mzs) : null;
    }

    /// <summary>The median of maps from one kind of place, which one bad spot cannot move. Null when there are none.</summary>
    public static MassMap? MedianOf(IReadOnlyList<MassMap> maps) => maps switch
    {
        [] => null,
        [MassMap only] => only,
        _ => Of(
            maps[0].IsFromTime,
            maps.Min(map => map.MzOrNs[0]),
            maps.Max(map => map.MzOrNs[^1]),
            place => Math.Pow(maps.Select(map => Math.Sqrt(map.MzAt(place))).MedianOfFinite(), 2)),
    };

    /// <summary>NaN for a place so early that no mass arrives there.</summary>
    public double MzAt(double place) => Interpolate(MzOrNs, IsFromTime, Mzs, isTime: false, place);

    public double MzOrNsAt(double mz) => Interpolate(Mzs, fromTime: false, MzOrNs, IsFromTime, mz);

    /// <summary>Daltons per unit of place, to convert widths and uncertainties.</summary>
    public double SlopeAt(double place)
    {
        const double Step = 1e-6;
        return (MzAt(place * (1 + Step)) - MzAt(place)) / (place * Step);
    }

    private static bool Rises(double[] values) =>
        values.Length > 1 && values[0] > 0 && double.IsFinite(values[^1])
        && values.Zip(values.Skip(1)).All(pair => pair.First < pair.Second);

    private static double Interpolate(double[] from, bool fromTime, double[] to, bool isTime, double value)
    {
        int found = Array.BinarySearch(from, value);
        int i = Math.Clamp((found >= 0 ? found : ~found) - 1, 0, from.Length - 2);
        double share = (Flight(value, fromTime) - Flight(from[i], fromTime)) / (Flight(from[i + 1], fromTime) - Flight(from[i], fromTime));
        double flight = Arithmetic.Lerp(Flight(to[i], isTime), Flight(to[i + 1], isTime), share);
        return flight > 0 ? (isTime ? flight : flight * flight) : double.NaN;
    }

    private static double Flight(double place, bool isTime) => isTime ? place : Math.Sqrt(place);
}
