using System.Globalization;
using System.Text.Json.Serialization;

namespace TofCloud.Core.Spectra;

/// <summary>A mass tolerance with its unit, written <c>500ppm</c> or <c>2Da</c>.</summary>
/// <param name="Value">Its size.</param>
/// <param name="IsPpm">True for parts per million, false for daltons.</param>
[JsonConverter(typeof(TextJsonConverter<Tolerance>))]
public readonly record struct Tolerance(double Value, bool IsPpm) : ITextValue<Tolerance>
{
    /// <summary>Reads a positive number and its unit.</summary>
    /// <exception cref="FormatException">The text is not such a tolerance.</exception>
    public static Tolerance Parse(string text)
    {
        text = TypedText.OfQuantity(text);
        bool isPpm = text.EndsWith("ppm", StringComparison.OrdinalIgnoreCase);
        return (isPpm || text.EndsWith("Da", StringComparison.OrdinalIgnoreCase))
            && double.TryParse(text[..^(isPpm ? 3 : 2)], NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && value > 0 && double.IsFinite(value)
                ? new Tolerance(value, isPpm)
                : throw new FormatException($"'{text}' is not a tolerance. Write a positive number and its unit, such as 500ppm or 2Da.");
    }

    /// <summary>Its size in daltons at an m/z.</summary>
    public double DaltonsAt(double mz) => IsPpm ? mz * Value * 1e-6 : Value;

    /// <summary>The text that <see cref="Parse"/> reads.</summary>
    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{Value}{(IsPpm ? "ppm" : "Da")}");
}
