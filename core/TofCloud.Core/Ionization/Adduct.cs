using System.Globalization;
using System.Text.Json.Serialization;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Ionization;

/// <summary>An adduct or a neutral loss, written as a name and a signed shift: <c>hexose +162.14</c>.</summary>
/// <param name="Name">As it stands in annotations.</param>
/// <param name="ShiftDa">From [M+H]+, in average mass.</param>
/// <param name="ResolvedShiftDa">The same between monoisotopic peaks.</param>
[JsonConverter(typeof(TextJsonConverter<Adduct>))]
public readonly record struct Adduct(string Name, double ShiftDa, double ResolvedShiftDa) : ITextValue<Adduct>
{
    /// <summary>A peak narrower than this is one isotope.</summary>
    internal const double IsotopesResolvedBelowDa = 0.7;

    /// <summary>A metal takes the place of a proton. A matrix molecule attaches whole, or with the loss of water.</summary>
    internal static IReadOnlyList<Adduct> BuiltIn { get; } =
    [
        new("Na-H", 21.982, 21.9819), new("K-H", 38.090, 37.9559), new("H2O", -18.015, -18.0106), new("NH3", -17.031, -17.0265),
        new("SA", 224.21, 224.0685), new("SA-H2O", 206.20, 206.0579),
        new("HCCA", 189.17, 189.0426), new("HCCA-H2O", 171.15, 171.0320),
        new("DHB", 154.12, 154.0266), new("DHB-H2O", 136.11, 136.0160),
    ];

    /// <summary>As it stands in an ion's formula, such as <c>-H2O</c>.</summary>
    internal string Term => (ShiftDa < 0 ? "-" : "+") + Name;

    /// <summary>Reads a name, a space and a shift in Da.</summary>
    /// <exception cref="FormatException">The text has another form.</exception>
    public static Adduct Parse(string text)
    {
        string trimmed = TypedText.OfQuantity(text);
        int space = trimmed.LastIndexOf(' ');
        return space > 0
            && double.TryParse(trimmed[space..], NumberStyles.Float, CultureInfo.InvariantCulture, out double shiftDa)
            && double.IsFinite(shiftDa) && shiftDa != 0
                ? new Adduct(trimmed[..space].TrimEnd(), shiftDa, shiftDa)
                : throw new FormatException(
                    $"'{text}' is not an adduct. Write a name, a space and the shift in Da, such as 'hexose +162.14'.");
    }

    /// <summary>The list that the <see cref="IonState.Order"/> of an adduct indexes.</summary>
    internal static IReadOnlyList<Adduct> AllWith(IReadOnlyList<Adduct> extra) => extra.Count == 0 ? BuiltIn : [.. BuiltIn, .. extra];

    /// <summary>The form that <see cref="Parse"/> reads.</summary>
    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{Name} {(ShiftDa > 0 ? "+" : "")}{ShiftDa}");
}
