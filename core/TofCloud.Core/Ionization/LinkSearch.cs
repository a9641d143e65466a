namespace TofCloud.Core.Ionization;

/// <summary>Assigns peaks to their parents, best evidence first: charge states and multimers, then clusters, then adducts.</summary>
internal sealed class LinkSearch
{
    // Weaker peaks than these would have ions below the noise.
    private const int ChargeParents = 100, MultimerParents = 24, AdductParents = 16, ClusterParts = 5;

    /// <summary>The chance that a series goes on to the next charge or molecule.</summary>
    private const double SeriesGoesOn = 0.5;

    // A kind of ion whose absence is this certain is not worth a decoy search.
    private const float CertainlyAbsent = 0.97f;

    private readonly IonLocator locator;
    private readonly PeakField field;
    private readonly IonizationSettings settings;
    private readonly LinkSearch? real;
    private readonly double minOdds;
    private readonly List<Prevalence> prevalences = new(16);
    private readonly List<CandidateLink> candidates = new(32);
    private readonly Claim[] claims;
    private int linked;

    /// <param name="real">For a decoy search, the real one, whose prevalences it must share to be as credulous.</param>
    public LinkSearch(IonLocator locator, IonizationSettings settings, bool hasOverlap, LinkSearch? real = null)
    {
        (this.locator, field, this.settings, this.real) = (locator, locator.Field, settings, real);
        minOdds = settings.MinProbability / (1 - settings.MinProbability);
        claims = new Claim[field.Count];
        LinkStates(hasOverlap ? Prevalence.Likely : Prevalence.Unlikely);
        if (settings.Clusters)
        {
            LinkClusters();
        }

        if (field.MzOf(0) > 0)
        {
            LinkAdducts(Adduct.AllWith(settings.ExtraAdducts));
        }
    }

    /// <summary>The claims of a decoy search that no real claim outranks: a false link, too, has to win its peak.</summary>
    public int WinsOver(LinkSearch other)
    {
        int wins = 0;
        for (int peak = 0; peak < claims.Length; peak++)
        {
            wins += claims[peak].Odds > other.claims[peak].Odds ? 1 : 0;
        }

        return wins;
    }

    public IonLink[] Links()
    {
        var links = new IonLink[linked];
        for (int peak = 0, i = 0; peak < claims.Length; peak++)
        {
            if (claims[peak] is { Odds: > 0 } claim)
            {
                links[i++] = new IonLink(peak, claim.State, (float)(claim.Odds / (1 + claim.Odds)));
            }
        }

        return links;
    }

    private void LinkStates(Prevalence prior)
    {
        int[] parents = field.ByStrength;
        int charged = settings.MaxCharge > 1 ? Math.Min(ChargeParents, parents.Length) : 0;
        int clustered = settings.MaxMultimer > 1 ? Math.Min(MultimerParents, parents.Length) : 0;
        Survey(prior, charged, i => (new(IonKind.ChargeState, 2, parents[i]), locator.DoublyCharged(parents[i])));
        Survey(prior, clustered, i => (new(IonKind.Multimer, 2, parents[i]), locator.Dimer(parents[i])));

        // A 3+ ion speaks for the 2+ before it, and so tells a 2+ and its parent from a monomer and its dimer.
        for (int i = 0; i < candidates.Count; i++)
        {
            candidates[i] = candidates[i] with { Odds = candidates[i].Odds * SupportFromSeries(candidates[i]) };
        }

        // So does a dimer of the same parent: the parent that explains the most goes first.
        CandidateLink[] firsts = TakeCandidates();
        double[] familyOdds = new double[field.Count];
        Array.ForEach(firsts, first => familyOdds[first.State.First] = Math.Max(familyOdds[first.State.First], 1) * first.Odds);
        Array.Sort(Array.ConvertAll(firsts, first => -familyOdds[first.State.First]), firsts);
        foreach (CandidateLink first in firsts)
        {
            CandidateLink? link = first;
            while (link is { } next && next.Odds >= minOdds
                && claims[next.Peak] is { Odds: 0, IsSource: false } && claims[next.State.First].Odds == 0)
            {
                Accept(next);
                link = NextInSeries(next) is { Candidate: { } later }
                    ? later with { Odds = Math.Min(next.Odds, later.Odds * SupportFromSeries(later)) }
                    : null;
            }
        }
    }

    private double SupportFromSeries(CandidateLink link) => NextInSeries(link) switch
    {
        ({ } next, double absent) => absent * (1 + (next.Odds * SupportFromSeries(next))),
        (null, double absent) => absent,
    };

    /// <returns>The peak that may be next, and the chance that none would be seen.</returns>
    private (CandidateLink? Candidate, double Absent) NextInSeries(CandidateLink link)
    {
        IonState state = link.State with { Order = (short)(link.State.Order + 1) };
        if (state.Charge > settings.MaxCharge || state.Multimer > settings.MaxMultimer)
        {
            return (null, 1);
        }

        IonSighting sighting = locator.State(state.First, state.Charge, state.Multimer, field.LogArea[link.Peak] + IonOdds.NextInSeries);
        double absent = 1 - (SeriesGoesOn * sighting.Detectable);
        bool isAnother = sighting.Peak >= 0 && sighting.Peak != link.Peak;
        return (isAnother ? new CandidateLink(sighting.Peak, state, SeriesGoesOn * sighting.Ratio / absent) : null, absent);
    }

    private void LinkClusters()
    {
        int[] parts = StrongestMolecules(ClusterParts);
        Array.Sort(parts);
        List<IonState> pairs = new(parts.Length * parts.Length);
        for (int a = 0; a < parts.Length; a++)
        {
            for (int b = a + 1; b < parts.Length; b++)
            {
                pairs.Add(new IonState(IonKind.Cluster, 2, parts[a], parts[b]));
            }
        }

        Survey(Prevalence.Unlikely, pairs.Count, i => (pairs[i], locator.Cluster([pairs[i].First, pairs[i].Second])));

        // As in the paper's third rule, three molecules cluster only where two of them do.
        List<IonState> triples = [];
        foreach (CandidateLink pair in AcceptBest())
        {
            foreach (int part in parts)
            {
                (int low, int high) = (pair.State.First, pair.State.Second);
                var triple = new IonState(IonKind.Cluster, 3, Math.Min(low, part), Math.Clamp(part, low, high), Math.Max(high, part));
                if (!triples.Contains(triple))
                {
                    triples.Add(triple);
                }
            }
        }

        Survey(
            Prevalence.Likely, triples.Count, i => (triples[i], locator.Cluster([triples[i].First, triples[i].Second, triples[i].Third])));
        AcceptBest();
    }

    private void LinkAdducts(IReadOnlyList<Adduct> adducts)
    {
        int[] parents = StrongestMolecules(AdductParents);
        for (int index = settings.Adducts ? 0 : Adduct.BuiltIn.Count; index < adducts.Count; index++)
        {
            (Adduct adduct, short order) = (adducts[index], (short)index);
            Survey(Prevalence.Unlikely, parents.Length, i => (new(IonKind.Adduct, order, parents[i]), locator.Adduct(parents[i], adduct)));
        }

        AcceptBest();
    }

    /// <summary>Looks for one kind of ion in every place where it could be, and keeps each peak found as a candidate.</summary>
    private void Survey(Prevalence prior, int places, Func<int, (IonState, IonSighting)> lookAt)
    {
        // Both searches make the same surveys in the same order.
        Prevalence prevalence = real?.prevalences[prevalences.Count] ?? prior;
        prevalences.Add(prevalence);
        if (real is not null && prevalence.None > CertainlyAbsent)
        {
            return;
        }

        Span<(IonState, IonSighting)> found = stackalloc (IonState, IonSighting)[places];
        int count = 0;
        for (int i = 0; i < places; i++)
        {
            (_, IonSighting sighting) = found[count] = lookAt(i);
            prevalence = real is null && sighting.Detectable > 0 ? prevalence.After(sighting) : prevalence;
            count += sighting.Peak >= 0 ? 1 : 0;
        }

        prevalences[^1] = prevalence;
        foreach ((IonState state, IonSighting sighting) in found[..count])
        {
            double odds = real is null ? prevalence.OddsOfSeen(sighting) : prevalence.OddsOfNew(sighting);
            candidates.Add(new CandidateLink(sighting.Peak, state, odds));
        }
    }

    /// <summary>A cluster or adduct may displace a weaker claim. Its sources stay molecules, so no circle can form.</summary>
    private List<CandidateLink> AcceptBest()
    {
        List<CandidateLink> accepted = [];
        foreach (CandidateLink candidate in TakeCandidates())
        {
            int[] sources = candidate.State.Sources;
            if (candidate.Odds > claims[candidate.Peak].Odds && !claims[candidate.Peak].IsFixed
                && Array.TrueForAll(sources, source => claims[source].Odds == 0 && source != candidate.Peak))
            {
                Accept(candidate);
                accepted.Add(candidate);
                Array.ForEach(sources, source => claims[source].IsFixed = true);
            }
        }

        return accepted;
    }

    private void Accept(CandidateLink candidate)
    {
        ref Claim claim = ref claims[candidate.Peak];
        linked += claim.Odds == 0 ? 1 : 0;
        (claim.State, claim.Odds) = (candidate.State, candidate.Odds);
        claims[candidate.State.First].IsSource = true;
    }

    private CandidateLink[] TakeCandidates()
    {
        candidates.RemoveAll(candidate => !(candidate.Odds >= minOdds));
        CandidateLink[] best = [.. candidates];
        Array.Sort(best, (a, b) => b.Odds.CompareTo(a.Odds));
        candidates.Clear();
        return best;
    }

    private int[] StrongestMolecules(int count)
    {
        List<int> molecules = new(count);
        for (int rank = 0; rank < field.Count && molecules.Count < count; rank++)
        {
            if (claims[field.ByStrength[rank]].Odds == 0)
            {
                molecules.Add(field.ByStrength[rank]);
            }
        }

        return [.. molecules];
    }

    private readonly record struct CandidateLink(int Peak, IonState State, double Odds);

    /// <param name="IsSource">It is a parent, so it cannot be a charge state or a multimer.</param>
    /// <param name="IsFixed">It is a part of a cluster or the parent of an adduct, so it can be nothing but a molecule.</param>
    private record struct Claim(IonState State, double Odds, bool IsSource, bool IsFixed);
}
