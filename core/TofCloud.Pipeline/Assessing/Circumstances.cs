using System.Globalization;
using TofCloud.Core.Studies.Scorecards;
using TofCloud.Pipeline.Measuring;

namespace TofCloud.Pipeline.Assessing;

/// <summary>Where and when a spectrum was measured. A column of the sheet takes the place of what the file says.</summary>
internal sealed class Circumstances(IReadOnlyList<string> sheetColumns)
{
    private static readonly string[] Labels = ["plate", "spot", "well", "acquired", "title", "instrument"];

    private readonly int plate = IndexOf(sheetColumns, "plate");
    private readonly int spot = IndexOf(sheetColumns, "spot") is >= 0 and int column ? column : IndexOf(sheetColumns, "well");
    private readonly int acquired = IndexOf(sheetColumns, "acquired");

    /// <summary>The sheet's columns that describe the sample, and not its measurement.</summary>
    public IEnumerable<int> Traits =>
        Enumerable.Range(0, sheetColumns.Count).Where(column => !Labels.Contains(sheetColumns[column], StringComparer.OrdinalIgnoreCase));

    /// <returns>-1 when there is no such column, in any letter case.</returns>
    public static int IndexOf(IReadOnlyList<string> columns, string? name) =>
        columns.ToList().FindIndex(column => column.Equals(name, StringComparison.OrdinalIgnoreCase));

    public string? PlateOf(SpectrumRow row) => row.Entry.SheetValues.ElementAtOrDefault(plate) ?? row.Header?.Info.Plate;

    public PlateSpot? SpotOf(SpectrumRow row) => PlateSpot.Parse(row.Entry.SheetValues.ElementAtOrDefault(spot) ?? row.Header?.Info.Spot);

    // Only ISO 8601, as 03/04 is another day in another country.
    public DateTimeOffset? TimeOf(SpectrumRow row) => row.Entry.SheetValues.ElementAtOrDefault(acquired) is [_, _, _, _, '-', ..] text
        && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out DateTimeOffset time)
            ? time
            : row.Header?.Info.AcquiredAt;
}
