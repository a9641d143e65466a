using System.Text.Json.Serialization;
using TofCloud.Core.Alignment;
using TofCloud.Core.Numerics;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Features;

/// <summary>The columns of the matrix. It is published with a run as JSON, like the alignment model.</summary>
/// <param name="MzOrNs">Rising, on the dataset's axis.</param>
/// <param name="Fwhms">The typical peak width at each place.</param>
internal sealed record FeatureSet([property: JsonPropertyName("places")] double[] MzOrNs, double[] Fwhms)
{
    /// <summary>A peak reaches a feature within the first of these many widths, or within the second if its error bar does.</summary>
    private const double SureWidths = 0.6, FarthestWidths = 0.9, ReachInSigmas = 3;

    private const double SlackWidths = 0.1;

    /// <summary>
    /// The peak width of the dataset's broadest instrument at each place. Null in a model of release 0.1.0, whose rule of assigning
    /// each peak by its own place then still applies.
    /// </summary>
    public double[]? BroadestFwhms { get; init; }

    /// <summary>Each column's polarity and mode. Null when the dataset has only one.</summary>
    public IonMode[]? Modes { get; init; }

    /// <summary>The columns of several modes as one rising list.</summary>
    public static FeatureSet Join(IReadOnlyList<(IonMode Mode, FeatureSet Columns)> modes)
    {
        (IonMode Mode, FeatureSet Set, int Index)[] all =
        [
            .. from mode in modes
               from column in mode.Columns.MzOrNs.Index()
               orderby column.Item
               select (mode.Mode, mode.Columns, column.Index),
        ];
        return modes is [var only]
            ? only.Columns
            : new([.. all.Select(at => at.Set.MzOrNs[at.Index])], [.. all.Select(at => at.Set.Fwhms[at.Index])])
            {
                BroadestFwhms = [.. all.Select(at => at.Set.BroadestFwhms![at.Index])],
                Modes = [.. all.Select(at => at.Mode)],
            };
    }

    /// <param name="main">The mode of all columns, if they do not give their own.</param>
    public ModeColumns Of(IonMode mode, IonMode main)
    {
        int[] own = Modes is null
            ? Enumerable.Range(0, mode == main ? MzOrNs.Length : 0).ToArray()
            : [.. Enumerable.Range(0, MzOrNs.Length).Where(column => Modes[column] == mode)];
        double[] Own(double[] values) => Array.ConvertAll(own, column => values[column]);
        FeatureSet columns = own.Length == MzOrNs.Length
            ? this
            : new(Own(MzOrNs), Own(Fwhms)) { BroadestFwhms = BroadestFwhms is null ? null : Own(BroadestFwhms) };
        return new ModeColumns(columns, own);
    }

    /// <summary>The feature of each peak, or -1. A feature takes at most one peak.</summary>
    public int[] Assign(ReadOnlySpan<AlignedPeak> peaks)
    {
        var features = new int[peaks.Length];
        Array.Fill(features, -1);
        int nearest = 0, holder = -1;
        for (int i = 0; i < peaks.Length && MzOrNs.Length > 0; i++)
        {
            nearest = Rising.Nearest(MzOrNs, MzOrNsOf(peaks[i]), nearest);
            if (!Reaches(peaks[i], nearest))
            {
                continue;
            }

            if (holder >= 0 && features[holder] == nearest)
            {
                if (Distance(peaks[holder], nearest) <= Distance(peaks[i], nearest))
                {
                    continue;
                }

                features[holder] = -1;
            }

            (features[i], holder) = (nearest, i);
        }

        OfferSecondChoices(peaks, features);
        return features;
    }

    /// <summary>Where two close peaks wanted one feature, the loser may take the free feature on its own side.</summary>
    private void OfferSecondChoices(ReadOnlySpan<AlignedPeak> peaks, int[] features)
    {
        for (int i = 0; i < peaks.Length; i++)
        {
            for (int side = -1; side <= 1 && features[i] < 0; side += 2)
            {
                int winner = i - side;
                int choice = (uint)winner < (uint)peaks.Length && features[winner] >= 0 ? features[winner] + side : -1;
                if ((uint)choice < (uint)MzOrNs.Length && Reaches(peaks[i], choice) && IsFree(features, choice, i, side))
                {
                    features[i] = choice;
                }
            }
        }
    }

    /// <summary>Features rise with the peaks, so only the next peak that has one can hold this one.</summary>
    private static bool IsFree(int[] features, int feature, int from, int side)
    {
        int next = from + side;
        while ((uint)next < (uint)features.Length && features[next] < 0)
        {
            next += side;
        }

        return (uint)next >= (uint)features.Length || features[next] != feature;
    }

    private double MzOrNsOf(in AlignedPeak peak) => BroadestFwhms is null ? peak.MzOrNs : peak.IonMzOrNs;

    private double Distance(in AlignedPeak peak, int feature) => Math.Abs(MzOrNsOf(peak) - MzOrNs[feature]);

    private bool Reaches(in AlignedPeak peak, int feature)
    {
        double distance = Distance(peak, feature);

        // An ion may have been given the column of a stronger one. The slack covers the census's grid.
        bool isIon = BroadestFwhms is not null && (peak.IsLandmark || peak.IsClear);
        return distance <= SureWidths * Fwhms[feature]
            || (isIon && distance <= (ColumnChooser.ResolvedWidths + SlackWidths) * BroadestFwhms![feature])
            || (distance <= FarthestWidths * Fwhms[feature] && distance <= ReachInSigmas * peak.Sigma);
    }
}
