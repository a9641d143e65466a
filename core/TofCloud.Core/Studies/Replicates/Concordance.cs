using TofCloud.Core.Numerics;

namespace TofCloud.Core.Studies.Replicates;

/// <summary>How one spectrum stands to the other replicates of its sample.</summary>
/// <param name="Cv">The coefficient of variation that its distance from them amounts to. NaN without replicates.</param>
/// <param name="Excess">That distance as a multiple of the usual one.</param>
/// <param name="Resembles">For a discordant one, the sample that it is like, or -1.</param>
/// <param name="IsOneOfTwo">Whether it has a single replicate, so that either may be at fault.</param>
internal readonly record struct ReplicateCheck(
    double Cv, double Excess = double.NaN, bool IsDiscordant = false, int Resembles = -1, bool IsOneOfTwo = false);

/// <summary>Finds the spectra of one laboratory that disagree with their replicates.</summary>
internal sealed class Concordance
{
    private const int MostCompared = 8, FewestForUsual = 6;

    // As multiples of the usual distance between replicates: too far from its own, near enough to another, and far from all.
    private const double Apart = 1.4, FarApart = 2.2, Near = 1.3, Alien = 4;

    // The other sample must be clearly nearer than its own.
    private const double Nearer = 1.3;

    // Replicates within about a tenth of each other agree, however alike the rest are.
    private const double LeastThatMatters = 0.12;

    private static readonly double CvPerDistance = Math.Sqrt(Math.PI) / 2;

    private readonly IReadOnlyList<IonPattern> patterns;
    private readonly IReadOnlyList<int> sampleOf;
    private readonly ILookup<int, int> bySample;

    private Concordance(IReadOnlyList<IonPattern> patterns, IReadOnlyList<int> sampleOf)
    {
        (this.patterns, this.sampleOf) = (patterns, sampleOf);
        bySample = Enumerable.Range(0, patterns.Count).Where(i => patterns[i].IsUsable).ToLookup(i => sampleOf[i]);
    }

    /// <returns>One per spectrum.</returns>
    public static ReplicateCheck[] Check(IReadOnlyList<IonPattern> patterns, IReadOnlyList<int> sampleOf)
    {
        var lab = new Concordance(patterns, sampleOf);
        double[] own = [.. Enumerable.Range(0, patterns.Count).Select(i => lab.Distance(i, sampleOf[i]))];
        double usual = own.Count(double.IsFinite) < FewestForUsual ? double.NaN : Robust.MedianOfFinite(own);
        ReplicateCheck[] checks = [.. own.Select((distance, i) => lab.Judge(i, distance, usual))];

        // Related samples resemble each other by nature. A small excess counts only where two have traded a spectrum.
        HashSet<(int, int)> strays = [.. checks.Select((check, i) => (sampleOf[i], check.Resembles))];
        bool IsSure(ReplicateCheck check, int i) => check.Excess > FarApart || strays.Contains((check.Resembles, sampleOf[i]));
        return [.. checks.Select((check, i) => IsSure(check, i) ? check : check with { IsDiscordant = false, Resembles = -1 })];
    }

    private ReplicateCheck Judge(int spectrum, double own, double usual)
    {
        var check = new ReplicateCheck(CvPerDistance * own, own / usual, IsOneOfTwo: bySample[sampleOf[spectrum]].Count() == 2);
        if (!(check.Excess > Apart && own > LeastThatMatters))
        {
            return check;
        }

        (double distance, int like) = bySample.Where(other => other.Key != sampleOf[spectrum])
            .Select(other => (Distance: Distance(spectrum, other.Key), Sample: other.Key))
            .Where(other => other.Distance >= 0)
            .DefaultIfEmpty((double.NaN, -1))
            .Min();
        return distance < Near * usual && Nearer * distance < own
            ? check with { IsDiscordant = true, Resembles = like }
            : check with { IsDiscordant = check.Excess > Alien };
    }

    // The lower median, so that one stray among a sample's spectra does not implicate the others.
    private double Distance(int spectrum, int sample)
    {
        var others = (IList<int>)bySample[sample];
        int stride = 1 + (others.Count / (MostCompared + 2));
        double[] distances =
        [
            .. Enumerable.Range(0, patterns[spectrum].IsUsable ? others.Count / stride : 0)
                .Select(turn => others[turn * stride])
                .Where(other => other != spectrum)
                .Select(other => (double)patterns[spectrum].DistanceTo(patterns[other]))
                .Where(double.IsFinite)
                .Order(),
        ];
        return distances.Length == 0 ? double.NaN : distances[(distances.Length - 1) / 2];
    }
}
