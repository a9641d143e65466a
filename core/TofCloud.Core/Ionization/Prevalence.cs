using System.Numerics;

namespace TofCloud.Core.Ionization;

/// <summary>What was found where an ion was expected.</summary>
/// <param name="Peak">The peak there, or -1.</param>
/// <param name="Ratio">How much likelier that peak is as the expected ion than as an unrelated one; 0 without a peak.</param>
/// <param name="Detectable">The chance that the ion, if it formed, would have been detected.</param>
internal readonly record struct IonSighting(int Peak, double Ratio, double Detectable);

/// <summary>
/// The share of a spectrum's molecules that form one kind of ion, learned from all the places where one was expected.
/// One sodium adduct in a crowded spectrum is a coincidence; one beside each strong peak is not.
/// </summary>
/// <param name="None">The probability that none do.</param>
/// <param name="Shares">The probabilities of the four other values in <see cref="Levels"/>.</param>
internal readonly record struct Prevalence(float None, Vector4 Shares)
{
    // A sighting counts for no more than this, which keeps the products within a float.
    private const float MaxRatio = 1e12f;

    private static readonly Vector4 Levels = new(0.05f, 0.2f, 0.5f, 0.85f);

    /// <summary>Before any sighting, for ions that the spectrum is known to hold.</summary>
    public static Prevalence Likely { get; } = new(0.1f, new Vector4(0.2f, 0.25f, 0.25f, 0.2f));

    public static Prevalence Unlikely { get; } = new(0.9f, new Vector4(0.03f, 0.03f, 0.02f, 0.02f));

    public Prevalence After(IonSighting sighting)
    {
        Vector4 shares = Shares * Likelihoods(sighting);
        float total = None + Vector4.Sum(shares);

        // The floor keeps a long run of misses from making later evidence count for nothing.
        return new Prevalence(Math.Max(None / total, 1e-20f), Vector4.Max(shares / total, new Vector4(1e-20f)));
    }

    /// <summary>The odds that a sighting is real. It must be one of those that this prevalence has seen.</summary>
    public double OddsOfSeen(IonSighting sighting) => OddsOf(sighting, Shares / Likelihoods(sighting));

    /// <summary>The same for a sighting that it has not seen.</summary>
    public double OddsOfNew(IonSighting sighting) => OddsOf(sighting, Shares);

    private static Vector4 Likelihoods(IonSighting sighting) =>
        Vector4.One + (Levels * (Math.Min((float)sighting.Ratio, MaxRatio) - (float)sighting.Detectable));

    private double OddsOf(IonSighting sighting, Vector4 shares)
    {
        double formed = Vector4.Dot(shares, Levels);
        return formed * Math.Min(sighting.Ratio, MaxRatio) / (None + Vector4.Sum(shares) - (formed * sighting.Detectable));
    }
}
