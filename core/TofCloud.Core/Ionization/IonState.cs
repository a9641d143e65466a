using System.Globalization;
using System.Text.Json.Serialization;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Ionization;

internal enum IonKind : short
{
    /// <summary>A singly charged monomer, as far as anyone can tell.</summary>
    Molecule,
    ChargeState,
    Multimer,
    Cluster,
    Adduct,
}

/// <summary>
/// What an ion is, in terms of others: peaks of the same spectrum, or features of the same dataset, by index.
/// The default value is a molecule in its own right.
/// </summary>
/// <param name="Order">The charge, the number of molecules, or the index of the adduct.</param>
/// <param name="First">The parent, or a cluster's first part.</param>
/// <param name="Second">A cluster's second part. Parts are in rising order, and may repeat.</param>
/// <param name="Third">Its third, when <paramref name="Order"/> is 3.</param>
internal readonly record struct IonState(IonKind Kind, short Order, int First, int Second = 0, int Third = 0)
{
    [JsonIgnore]
    public int Charge => Kind == IonKind.ChargeState ? Order : 1;

    [JsonIgnore]
    public int Multimer => Kind == IonKind.Multimer ? Order : 1;

    [JsonIgnore]
    public bool IsChargeOrMultimer => Kind is IonKind.ChargeState or IonKind.Multimer;

    /// <summary>Null for a molecule, and for a cluster, which has several.</summary>
    [JsonIgnore]
    public int? Parent => Kind is IonKind.Molecule or IonKind.Cluster ? null : First;

    /// <summary>The parent, or each part of a cluster.</summary>
    [JsonIgnore]
    public int[] Sources => Kind switch
    {
        IonKind.Molecule => [],
        IonKind.Cluster => Order == 2 ? [First, Second] : [First, Second, Third],
        _ => [First],
    };

    /// <summary>The m/z of a state of the ion at <paramref name="parentMz"/>. The proton is negative for negative ions.</summary>
    public static double MzOf(double parentMz, int charge, int multimer, double protonDa = Constants.ProtonDa) =>
        (multimer * (parentMz - protonDa) / charge) + protonDa;

    /// <summary>The same state in terms of other indices, or null when one of its sources has none (-1).</summary>
    public IonState? Renumber(Func<int, int> indexOf)
    {
        bool isCluster = Kind == IonKind.Cluster;
        IonState state = Kind == IonKind.Molecule
            ? this
            : new(Kind, Order, indexOf(First), isCluster ? indexOf(Second) : 0, isCluster && Order == 3 ? indexOf(Third) : 0);
        return state is { First: >= 0, Second: >= 0, Third: >= 0 } ? state : null;
    }

    /// <summary>The ion's formula, such as <c>[M+2H]2+</c> or <c>[2A+B+H]+ A=8565.8 B=12361.0</c>. Null for a molecule.</summary>
    /// <param name="placeOf">The m/z of an index, to name a cluster's parts.</param>
    public string? Describe(Func<int, double> placeOf, IReadOnlyList<Adduct> adducts, bool isNegative)
    {
        char sign = isNegative ? '-' : '+';
        switch (Kind)
        {
            case IonKind.ChargeState:
                return string.Create(CultureInfo.InvariantCulture, $"[M{sign}{Order}H]{Order}{sign}");
            case IonKind.Multimer:
                return string.Create(CultureInfo.InvariantCulture, $"[{Order}M{sign}H]{sign}");
            case IonKind.Adduct:
                string term = adducts[Order].Term;
                return !term.EndsWith("-H", StringComparison.Ordinal) ? $"[M{term}{sign}H]{sign}"
                    : isNegative ? $"[M{term[..^2]}-2H]-"
                    : $"[M{term[..^2]}]+";
            case IonKind.Cluster:
                var parts = Sources.CountBy(part => part)
                    .Select((part, i) => (Letter: (char)('A' + i), Index: part.Key, Copies: part.Value))
                    .ToList();
                string formula = string.Join('+', parts.Select(part => part.Copies > 1 ? $"2{part.Letter}" : $"{part.Letter}"));
                string places = string.Join(
                    ' ', parts.Select(part => string.Create(CultureInfo.InvariantCulture, $"{part.Letter}={placeOf(part.Index):0.0}")));
                return $"[{formula}{sign}H]{sign} {places}";
            default:
                return null;
        }
    }
}
