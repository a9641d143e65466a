using System.Globalization;

namespace TofCloud.Formats.Parsing;

/// <summary>Descriptive values, which never make a spectrum fail.</summary>
internal static class Labels
{
    public static string? NullIfBlank(string? text) => string.IsNullOrWhiteSpace(text) ? null : text.Trim();

    public static string? Join(string? name, string? serialNumber) => NullIfBlank($"{name} {serialNumber}");

    /// <summary>For formats in which a line end in a user's text would start a new record.</summary>
    public static string OnOneLine(string? text) => string.Concat((text ?? "").Select(letter => char.IsControl(letter) ? ' ' : letter));

    /// <summary>Reads a polarity such as "neg", "Positive" or "-".</summary>
    public static bool? IsNegative(string? polarity) => polarity?.Trim().ToLowerInvariant() switch
    {
        "-" or ['n', 'e', 'g', ..] => true,
        "+" or ['p', 'o', 's', ..] => false,
        _ => null,
    };

    /// <summary>Null for no charge. In negative mode, files give the charge without its sign.</summary>
    public static int? SignedCharge(double? stated, bool isNegativeMode) =>
        Numbers.Whole(stated) is not (null or 0) and var charge ? (isNegativeMode && charge > 0 ? -charge : charge) : null;

    /// <summary>Parses a time that opens with its year. In any other, day and month could be swapped.</summary>
    public static DateTimeOffset? ParseTime(string? text) =>
        text is [_, _, _, _, '-', ..]
            && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out DateTimeOffset time)
            ? time
            : null;
}
