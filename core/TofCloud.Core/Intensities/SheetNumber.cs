using System.Globalization;

namespace TofCloud.Core.Intensities;

internal static class SheetNumber
{
    /// <summary>The number in a cell of the sample sheet, with a decimal point or comma. Null for other text.</summary>
    public static double? Parse(string? cell) =>
        double.TryParse(cell?.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
        && double.IsFinite(number)
            ? number
            : null;
}
