using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Alignment.Landmarks;

/// <summary>One peak that was taken for a landmark.</summary>
internal struct LandmarkMatch
{
    public int Peak;
    public int Landmark;

    /// <summary>From the peak's first fit to its own place, which the landmark's mix of refits gives.</summary>
    public double Move;

    /// <summary>The peak's own place, from -1 at the first match to 1 at the last.</summary>
    public double X;

    /// <summary>What must be added to the peak's own place to reach the landmark.</summary>
    public double Shift;

    /// <summary>One over the variance that is expected of the shift.</summary>
    public double Precision;
}

/// <summary>The landmarks that one spectrum has. Reused from spectrum to spectrum by one thread.</summary>
internal sealed class LandmarkMatches
{
    private LandmarkMatch[] items = [];

    public int Count { get; private set; }

    public double Centre { get; private set; }

    public double HalfSpan { get; private set; }

    public Span<LandmarkMatch> Items => items.AsSpan(0, Count);

    /// <summary>Pairs peaks and landmarks that are each other's nearest, and lie within some widths after a correction.</summary>
    public void Find(FlightPeaks peaks, LandmarkGroup group, in Correction correction, double windowInWidths)
    {
        double[] landmarks = group.Flights, places = peaks.Flights;
        items = items.Length >= landmarks.Length ? items : new LandmarkMatch[landmarks.Length];
        int count = 0, nearest = 0;
        double lastDistance = 0, scale = correction.ScaleAt(correction.Centre);
        for (int i = 0; i < places.Length && landmarks.Length > 0; i++)
        {
            double place = correction.Apply(places[i]);
            nearest = Rising.Nearest(landmarks, place, nearest);
            double distance = Math.Abs(place - landmarks[nearest]), width = group.Widths[nearest];
            bool isTaken = count > 0 && items[count - 1].Landmark == nearest;
            if (distance < (isTaken ? lastDistance : windowInWidths * width))
            {
                count += isTaken ? 0 : 1;
                lastDistance = distance;
                double move = group.MoveOf(peaks, i, nearest, scale);
                items[count - 1] = new LandmarkMatch
                {
                    Peak = i,
                    Landmark = nearest,
                    Move = move,
                    Shift = landmarks[nearest] - (places[i] + move),
                    Precision = 1 / (group.Instabilities[nearest] * LandmarkGroup.NominalVariance(scale * peaks.Sigmas[i], width)),
                };
            }
        }

        Count = count;
        if (count > 1)
        {
            double first = places[items[0].Peak] + items[0].Move, last = places[items[count - 1].Peak] + items[count - 1].Move;
            (Centre, HalfSpan) = ((first + last) / 2, (last - first) / 2);
            foreach (ref LandmarkMatch match in Items)
            {
                match.X = Math.Clamp((places[match.Peak] + match.Move - Centre) / HalfSpan, -1, 1);
            }
        }
    }
}
