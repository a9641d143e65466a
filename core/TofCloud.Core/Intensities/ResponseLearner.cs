using System.Numerics.Tensors;
using TofCloud.Core.Numerics;

namespace TofCloud.Core.Intensities;

/// <summary>Learns a <see cref="ResponseModel"/> from a sample of a dataset's rows. It sees no label.</summary>
internal static class ResponseLearner
{
    private const int Rounds = 3;

    // A feature counts by its mean area, but the strongest count no more than the one at this rank.
    private const float HeaviestRank = 0.9f;
    private const float FaintestShare = 1e-3f;

    // The response is level over this share of the weight at each end, or a few ions far from the rest would bend it to themselves.
    private const double EndShare = 0.05;

    private const int Patterns = 3;
    private const float ChangingSigmas = 4;
    private const double MostChangingShare = 0.25;

    /// <param name="rows">Areas, NaN where not measured.</param>
    /// <param name="mzsOrNs">The features, rising.</param>
    /// <param name="typicalPeaks">The features that a typical row has detected.</param>
    public static ResponseModel Learn(IReadOnlyList<float[]> rows, double[] mzsOrNs, int typicalPeaks)
    {
        float[][] normalised = [.. rows.Select(SharesOf)];
        for (int round = 0; ; round++)
        {
            float[] mean = MeanOf(normalised, mzsOrNs.Length), weights = WeightsOf(mean);
            foreach (int feature in round == 0 ? [] : ChangingIons(normalised, mean, (int)(MostChangingShare * typicalPeaks)))
            {
                weights[feature] = 0;
            }

            var model = new ResponseModel(mean, weights, LogMassesOf(mzsOrNs, weights), typicalPeaks);
            if (round == Rounds - 1)
            {
                return model;
            }

            for (int row = 0; row < rows.Count; row++)
            {
                rows[row].CopyTo(normalised[row], 0);
                model.Normalise(normalised[row]);
            }
        }
    }

    private static float[] SharesOf(float[] areas)
    {
        double sum = 0;
        foreach (float area in areas)
        {
            sum += float.IsFinite(area) ? area : 0;
        }

        float[] shares = new float[areas.Length];
        TensorPrimitives.Divide(areas, (float)sum, shares);
        return shares;
    }

    private static float[] MeanOf(float[][] rows, int features)
    {
        var columns = new Moments[features];
        foreach (float[] row in rows)
        {
            for (int feature = 0; feature < features; feature++)
            {
                columns[feature].Add(row[feature]);
            }
        }

        return SharesOf([.. columns.Select(column => (float)column.Mean)]);
    }

    private static float[] WeightsOf(float[] mean)
    {
        float[] seen = [.. mean.Where(area => area > 0)];
        float heaviest = Robust.Quantile<float>(seen, HeaviestRank), faintest = FaintestShare * Robust.Median<float>(seen);
        return Array.ConvertAll(mean, area => area > faintest ? Math.Min(area / heaviest, 1) : 0);
    }

    private static float[] LogMassesOf(double[] mzsOrNs, float[] weights)
    {
        double end = EndShare * weights.Sum(weight => (double)weight), fromLow = 0, fromHigh = 0;
        double lowest = mzsOrNs.ElementAtOrDefault(Array.FindIndex(weights, weight => (fromLow += weight) > end));
        double highest = mzsOrNs.ElementAtOrDefault(Array.FindLastIndex(weights, weight => (fromHigh += weight) > end));
        double[] logs = Array.ConvertAll(mzsOrNs, place => Math.Log(Math.Clamp(place, lowest, highest)));
        Moments spread = default;
        Array.ForEach(logs, log => spread.Add(log));
        return Array.ConvertAll(logs, log => spread.Deviation > 0 ? (float)((log - spread.Mean) / spread.Deviation) : 0);
    }

    /// <summary>
    /// The few ions that rise and fall together against the rest, as the markers of a group do. In one spectrum they hide
    /// in the scatter, and would still move every other ion by a few per cent, which a test between groups finds. Over many
    /// spectra they stand out in a principal component. Many such ions are a kind of sample, which needs them for its response.
    /// </summary>
    /// <param name="rows">Are overwritten.</param>
    private static HashSet<int> ChangingIons(float[][] rows, float[] mean, int most)
    {
        HashSet<int> changing = [];
        foreach (float[] row in rows)
        {
            TensorPrimitives.Divide(row, mean, row);
            TensorPrimitives.Sqrt<float>(row, row);
        }

        foreach (PrincipalComponent pattern in PrincipalComponents.Of(rows, Patterns))
        {
            float middle = Robust.MedianOf(pattern.Loadings);
            float[] distances = Array.ConvertAll(pattern.Loadings, loading => Math.Abs(loading - middle));
            double limit = ChangingSigmas * Robust.SigmaPerMad * Robust.MedianOf(distances);
            int[] apart = [.. Enumerable.Range(0, mean.Length).Where(feature => distances[feature] > limit).Except(changing)];
            if (changing.Count + apart.Length <= most)
            {
                changing.UnionWith(apart);
            }
        }

        return changing;
    }
}
