using System.Runtime.InteropServices;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Ionization;

/// <summary>A feature's state, settled across the dataset.</summary>
/// <param name="Agreement">The share of the spectra with this feature that gave it this state.</param>
/// <param name="Correlation">Of its log area with its parent's, in those spectra.</param>
internal sealed record FeatureLink(int Feature, IonState State, double Confidence, double Agreement, double? Correlation);

/// <summary>What spectra say about the states of features. It grows with the features, not with the spectra.</summary>
internal sealed class IonCensus : IStorable<IonCensus>
{
    private readonly int[] seen;
    private readonly Dictionary<(int Feature, IonState State), IonVotes> votes = [];

    public IonCensus(int features)
        : this(new int[features])
    {
    }

    private IonCensus(int[] seen) => this.seen = seen;

    public static IonCensus ReadFrom(BinaryReader reader)
    {
        var census = new IonCensus(reader.ReadArray<int>());
        foreach (StateVotes entry in reader.ReadArray<StateVotes>())
        {
            census.votes.Add((entry.Feature, entry.State), entry.Votes);
        }

        return census;
    }

    public void WriteTo(BinaryWriter writer)
    {
        writer.WriteArray<int>(seen);
        writer.WriteArray<StateVotes>([.. Entries()]);
    }

    /// <param name="features">The feature of each peak, or -1.</param>
    public void Add(ReadOnlySpan<Peak> peaks, int[] features, IonLink[] links)
    {
        // Areas count against the spectrum's total, or a good spot would make all ions correlate.
        double total = 0;
        for (int i = 0; i < peaks.Length; i++)
        {
            total += AreaOf(peaks[i]);
            if (features[i] >= 0)
            {
                seen[features[i]]++;
            }
        }

        Func<int, int> featureOf = peak => features[peak];
        foreach (IonLink link in links)
        {
            if (features[link.Peak] >= 0 && link.State.Renumber(featureOf) is { } state)
            {
                int[] sources = link.State.Sources;
                double sourceLogArea = 0;
                foreach (int source in sources)
                {
                    sourceLogArea += Math.Log(AreaOf(peaks[source]) / total) / sources.Length;
                }

                Add(features[link.Peak], state, IonVotes.One(link.Probability, Math.Log(AreaOf(peaks[link.Peak]) / total), sourceLogArea));
            }
        }
    }

    public void Merge(IonCensus other)
    {
        for (int i = 0; i < seen.Length; i++)
        {
            seen[i] += other.seen[i];
        }

        foreach (((int feature, IonState state), IonVotes more) in other.votes)
        {
            Add(feature, state, more);
        }
    }

    /// <summary>The most confident states that agree with one another, in rising order of feature.</summary>
    public FeatureLink[] Settle(double minConfidence)
    {
        Dictionary<int, FeatureLink> links = [];
        HashSet<int> parentsOfStates = [];
        bool Descends(int feature, int ancestor) =>
            feature == ancestor
                || (links.TryGetValue(feature, out FeatureLink? link) && link.State.Sources.Any(source => Descends(source, ancestor)));

        IEnumerable<FeatureLink> candidates = Entries()
            .Select(entry => new FeatureLink(
                entry.Feature, entry.State, entry.Votes.Confidence(seen[entry.Feature]), (double)entry.Votes.Count / seen[entry.Feature],
                double.IsNaN(entry.Votes.Correlation) ? null : entry.Votes.Correlation))
            .Where(link => link.Confidence >= minConfidence);
        foreach (FeatureLink link in candidates.OrderByDescending(link => link.Confidence))
        {
            // The parent of a charge state or multimer is singly charged and single.
            bool isStateOfState = link.State.IsChargeOrMultimer
                && (parentsOfStates.Contains(link.Feature) || links.GetValueOrDefault(link.State.First)?.State.IsChargeOrMultimer == true);
            bool isCircular = link.State.Sources.Any(source => Descends(source, link.Feature));
            if (!isStateOfState && !isCircular && links.TryAdd(link.Feature, link) && link.State.IsChargeOrMultimer)
            {
                parentsOfStates.Add(link.State.First);
            }
        }

        return [.. links.Values.OrderBy(link => link.Feature)];
    }

    private static double AreaOf(in Peak peak) => peak.Area > 0 ? peak.Area : peak.Height > 0 ? peak.Height : 1;

    private void Add(int feature, IonState state, IonVotes more) =>
        CollectionsMarshal.GetValueRefOrAddDefault(votes, (feature, state), out _) += more;

    private IEnumerable<StateVotes> Entries() => votes
        .OrderBy(vote => vote.Key.Feature)
        .ThenBy(vote => (vote.Key.State.Kind, vote.Key.State.Order, vote.Key.State.First, vote.Key.State.Second, vote.Key.State.Third))
        .Select(vote => new StateVotes(vote.Value, vote.Key.State, vote.Key.Feature));

    [StructLayout(LayoutKind.Sequential, Pack = 4)]
    private readonly record struct StateVotes(IonVotes Votes, IonState State, int Feature);
}
