using System.Globalization;
using TofCloud.Core.Numerics;

namespace TofCloud.Pipeline.Report.Page;

/// <summary>Numbers and names as the report writes them.</summary>
internal static class Words
{
    public const string Unknown = "–";

    public const int LongestPath = 120;

    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public static string Count(long count, string one, string many) => $"{Count(count)} {(count == 1 ? one : many)}";

    public static string Spectra(long count) => Count(count, "spectrum", "spectra");

    public static string Labs(long count) => Count(count, "laboratory", "laboratories");

    /// <summary>Such as "all 96 spectra" or "120 of the 5,000 spectra".</summary>
    public static string Share(long shown, long all, string one, string many) =>
        shown < all ? $"{Count(shown)} of the {Count(all, one, many)}"
        : all == 1 ? $"the one {one}"
        : all == 2 ? $"both {many}"
        : $"all {Count(all, one, many)}";

    public static string Number(double? value, int decimals) => value is { } known && double.IsFinite(known)
        ? (Math.Round(known, decimals) + 0.0).ToString($"N{decimals}", CultureInfo.InvariantCulture).Replace('-', '−')
        : Unknown;

    /// <summary>Enough decimals to tell a tenth of a typical peak's width.</summary>
    public static int DecimalsFor(IEnumerable<double> fwhms) =>
        Robust.MedianOfFinite(fwhms) is > 0 and double fwhm ? Math.Clamp((int)Math.Ceiling(1 - Math.Log10(fwhm)), 0, 4) : 3;

    /// <summary>A setting, with the digits that it was given.</summary>
    public static string Exact(double value) => value.ToString("#,0.##########", CultureInfo.InvariantCulture).Replace('-', '−');

    public static string Ppm(double? value) => Number(value, Math.Abs(value ?? 0) < 99.95 ? 1 : 0);

    public static string Percent(double? share) => share is null ? Unknown : $"{Number(100 * share, 0)}\u00a0%";

    public static string Date(DateTimeOffset? time) => time?.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture) ?? Unknown;

    public static string List(IReadOnlyList<string> items) =>
        items.Count < 2 ? string.Concat(items) : $"{string.Join(", ", items.SkipLast(1))} and {items[^1]}";

    /// <summary>Cuts the middle out of an overlong text, since both ends of a path or a message matter.</summary>
    public static string Clip(string text, int most = LongestPath)
    {
        if (text.Length <= most)
        {
            return text;
        }

        int headEnd = (most / 2) - 1, tailStart = text.Length - (most / 2);
        headEnd -= char.IsLowSurrogate(text[headEnd]) ? 1 : 0;
        tailStart += char.IsLowSurrogate(text[tailStart]) ? 1 : 0;
        return $"{text[..headEnd]}…{text[tailStart..]}";
    }
}
