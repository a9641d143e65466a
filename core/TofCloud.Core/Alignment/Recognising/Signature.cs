using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Alignment.Recognising;

/// <summary>The strongest peaks of a spectrum or a group, spread over its range, by which it is recognised.</summary>
internal sealed class Signature
{
    public const int Size = 32;

    /// <summary>Fewer peaks would fit any offset and scale.</summary>
    public const int MinSize = 3;

    /// <summary>Two sightings of one ion differ by about this many widths once offset and scale are right.</summary>
    public const double SpreadInWidths = 0.2;

    /// <summary>
    /// Isotopes, shoulders and the echoes of trigger jitter match whenever their main peak does, so they are no further evidence.
    /// </summary>
    private const double ClearanceDa = 4.5, ClearanceInWidths = 2.5;

    /// <summary>An isotope cluster is known by its first peak with this share of the highest, as two may vie for highest.</summary>
    private const double FirstIsotopeShare = 1.0 / 3;

    /// <summary>
    /// No octave of mass may take all the first ranks, or fill the signature while others have peaks to give, as another
    /// laboratory may not record it.
    /// </summary>
    private static readonly (int PerOctave, int InAll)[] Quotas = [(4, 12), (9, Size), (Size, Size)];

    /// <param name="ranks">0 for the strongest peak.</param>
    public Signature(double[] places, double[] widths, int[] ranks)
    {
        (Flights, Widths, Ranks) = (places, widths, ranks);
        Surprises = new double[places.Length];
        for (int i = 0; i < places.Length; i++)
        {
            int low = Math.Max(i - 2, 0), high = Math.Min(i + 2, places.Length - 1);
            double spacing = (places[high] - places[low]) / Math.Max(high - low, 1);
            Surprises[i] = Math.Log(spacing / (Math.Sqrt(2 * Math.PI) * SpreadInWidths * widths[i]));
        }
    }

    public double[] Flights { get; }

    public double[] Widths { get; }

    public int[] Ranks { get; }

    /// <summary>The log of how much likelier an exact hit on each peak is for the same ion than by chance.</summary>
    public double[] Surprises { get; }

    public int Count => Flights.Length;

    public static Signature Of(FlightPeaks peaks) => Of(peaks.Flights, peaks.Widths, peaks.Heights, peaks.IsMass);

    public static Signature Of(double[] places, double[] widths, double[] strengths, bool isMass)
    {
        int[] order = Ranking.Falling(strengths);
        Span<int> chosen = stackalloc int[Size];
        int count = 0;
        Span<int> inOctave = stackalloc int[64];
        foreach ((int perOctave, int inAll) in Quotas)
        {
            for (int k = 0; k < order.Length && count < inAll; k++)
            {
                int index = order[k], octave = index < 0 ? 0 : Math.ILogB(1 + (places[index] * places[index])) & 63;
                if (index < 0 || inOctave[octave] >= perOctave)
                {
                    continue;
                }

                order[k] = -1;
                double dalton = isMass ? 1 / FlightAxis.DaOrNsPerUnit(places[index], isMass) : 0;
                index = FirstIsotope(index, places, strengths, dalton);
                if (IsClearOf(chosen[..count], places, places[index], Math.Max(ClearanceInWidths * widths[index], ClearanceDa * dalton)))
                {
                    chosen[count++] = index;
                    inOctave[octave]++;
                }
            }
        }

        for (int rank = 0; rank < count; rank++)
        {
            chosen[rank] = (chosen[rank] * Size) + rank;
        }

        chosen[..count].Sort();
        var (chosenPlaces, chosenWidths, ranks) = (new double[count], new double[count], new int[count]);
        for (int i = 0; i < count; i++)
        {
            (int index, ranks[i]) = Math.DivRem(chosen[i], Size);
            (chosenPlaces[i], chosenWidths[i]) = (places[index], widths[index]);
        }

        return new Signature(chosenPlaces, chosenWidths, ranks);
    }

    private static int FirstIsotope(int highest, double[] places, double[] strengths, double dalton)
    {
        int first = highest;
        double weakest = FirstIsotopeShare * strengths[highest];
        while (first > 0 && places[first] - places[first - 1] < 1.2 * dalton && strengths[first - 1] >= weakest)
        {
            first--;
        }

        return first;
    }

    private static bool IsClearOf(ReadOnlySpan<int> chosen, double[] places, double place, double clearance)
    {
        foreach (int other in chosen)
        {
            if (Math.Abs(places[other] - place) <= clearance)
            {
                return false;
            }
        }

        return true;
    }
}
