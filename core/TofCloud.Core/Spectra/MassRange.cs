using System.Globalization;
using System.Text.Json.Serialization;

namespace TofCloud.Core.Spectra;

/// <summary>A closed range of m/z, written <c>LOW:HIGH</c>.</summary>
/// <param name="LowMz">The lowest m/z within it.</param>
/// <param name="HighMz">The highest, which may be infinite.</param>
[JsonConverter(typeof(TextJsonConverter<MassRange>))]
public readonly record struct MassRange(double LowMz, double HighMz) : ITextValue<MassRange>
{
    /// <summary>Reads <c>LOW:HIGH</c>. A bound that is left out is open.</summary>
    /// <exception cref="FormatException">The text is not such a range.</exception>
    public static MassRange Parse(string text) =>
        TypedText.OfQuantity(text).Split(':', StringSplitOptions.TrimEntries) is [string low, string high]
        && TryParseBound(low, 0, out double lowMz) && TryParseBound(high, double.PositiveInfinity, out double highMz)
        && lowMz >= 0 && lowMz < highMz
            ? new MassRange(lowMz, highMz)
            : throw new FormatException($"'{text}' is not a mass range. Write LOW:HIGH with LOW below HIGH, such as 2000:20000.");

    /// <summary>Whether an m/z lies in the range, its ends included.</summary>
    public bool Contains(double mz) => mz >= LowMz && mz <= HighMz;

    /// <summary>The text that <see cref="Parse"/> reads.</summary>
    public override string ToString() =>
        string.Create(CultureInfo.InvariantCulture, $"{LowMz}:{(double.IsFinite(HighMz) ? HighMz : (double?)null)}");

    private static bool TryParseBound(string text, double whenOpen, out double mz)
    {
        mz = whenOpen;
        return text.Length == 0 || double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out mz);
    }
}
