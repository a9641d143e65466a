using System.Numerics;
using System.Runtime.InteropServices;
using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Alignment.Landmarks;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Alignment.Stacking;

/// <summary>
/// Where the first fit and the refits put one landmark in the spectra of its group. Lengths are in widths of the landmark.
/// </summary>
internal sealed class LandmarkSightings
{
    /// <summary>With fewer, leaving a fold out leaves no scatter to learn from.</summary>
    private const int FewestSightings = 4;

    /// <summary>Flights that agree better than this are copies, or free of noise.</summary>
    private const double LeastSpread = 1e-10;

    /// <summary>A move stays within the usual ones, and on the top of its peak.</summary>
    private const float FarthestSigmas = 3, FarthestWidths = 0.25f;

    private readonly List<RefitSighting> sightings = [];
    private Vector4 meanRefits;

    /// <param name="error">From the landmark to the first fit's place.</param>
    public void Add(int fold, float error, Vector4 refits) =>
        sightings.Add(new RefitSighting { Fold = fold, Error = error, Refits = refits, Weight = 1 });

    /// <summary>Centres the sightings, and gives for each fold the scatter of the others, in units that make all landmarks alike.</summary>
    /// <param name="counts">Is raised by the degrees of freedom of each scatter.</param>
    /// <returns>Null when there is too little to learn from.</returns>
    public double[]? ScatterOutsideFolds(Span<int> counts)
    {
        Span<RefitSighting> all = CollectionsMarshal.AsSpan(sightings);
        if (all.Length < FewestSightings || !TryWeigh(all, out double spread))
        {
            return null;
        }

        var whole = new PlaceScatter();
        var parts = new PlaceScatter?[Folds.Count];
        Span<int> inside = stackalloc int[Folds.Count];
        foreach (ref readonly RefitSighting sighting in all)
        {
            whole.Add(sighting.Error, sighting.Refits, sighting.Weight / spread);
            (parts[sighting.Fold] ??= new PlaceScatter()).Add(sighting.Error, sighting.Refits, sighting.Weight / spread);
            inside[sighting.Fold]++;
        }

        var scatters = new double[Folds.Count * PlaceScatter.Cells];
        for (int fold = 0; fold < Folds.Count; fold++)
        {
            if (all.Length - inside[fold] - 1 is > 0 and int freedom)
            {
                whole.Without(parts[fold] ?? new PlaceScatter(), scatters.AsSpan(fold * PlaceScatter.Cells, PlaceScatter.Cells));
                counts[fold] += freedom;
            }
        }

        return scatters;
    }

    public RefitMix MixOf(Vector4 weights)
    {
        float squares = 0, total = 0;
        foreach (RefitSighting sighting in sightings)
        {
            float move = Vector4.Dot(weights, sighting.Refits);
            squares += sighting.Weight * move * move;
            total += sighting.Weight;
        }

        float farthest = Math.Min(FarthestSigmas * MathF.Sqrt(squares / total), FarthestWidths);
        return new RefitMix(weights, Vector4.Dot(weights, meanRefits), farthest);
    }

    /// <summary>The log likelihood that the sightings gain when each is placed by its fold's mix.</summary>
    public double GainOf(ReadOnlySpan<RefitMix> mixes)
    {
        double before = 0, after = 0;
        foreach (RefitSighting sighting in sightings)
        {
            double mixed = sighting.Error + mixes[sighting.Fold].MoveOf(meanRefits + sighting.Refits);
            before += sighting.Weight * sighting.Error * sighting.Error;
            after += sighting.Weight * mixed * mixed;
        }

        return (sightings.Count - 1) / 2.0 * Math.Log((before + LeastSpread) / (after + LeastSpread));
    }

    // One weight serves all five places of a sighting, so that none of them is favoured.
    private bool TryWeigh(Span<RefitSighting> all, out double spread)
    {
        const int Rounds = 3;
        var squares = new double[all.Length];
        spread = 0;
        for (int round = 0; round < Rounds; round++)
        {
            Centre(all);
            for (int i = 0; i < all.Length; i++)
            {
                squares[i] = all[i].MeanSquare;
            }

            spread = Robust.Median(squares);
            if (!(spread > LeastSpread))
            {
                return false;
            }

            foreach (ref RefitSighting sighting in all)
            {
                sighting.Weight = (float)RobustFit.Weight(sighting.MeanSquare / spread);
            }
        }

        Centre(all);
        return true;
    }

    private void Centre(Span<RefitSighting> all)
    {
        (float weights, float error, Vector4 refits) = (0, 0, default);
        foreach (ref readonly RefitSighting sighting in all)
        {
            weights += sighting.Weight;
            error += sighting.Weight * sighting.Error;
            refits += sighting.Weight * sighting.Refits;
        }

        meanRefits += refits / weights;
        foreach (ref RefitSighting sighting in all)
        {
            sighting.Error -= error / weights;
            sighting.Refits -= refits / weights;
        }
    }

    private struct RefitSighting
    {
        public Vector4 Refits;
        public float Error, Weight;
        public int Fold;

        public readonly double MeanSquare => ((Error * Error) + (Refits + new Vector4(Error)).LengthSquared()) / PlaceScatter.Fits;
    }
}
