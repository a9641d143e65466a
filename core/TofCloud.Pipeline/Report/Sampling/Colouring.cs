using System.Text.Json;
using TofCloud.Pipeline.Measuring;
using TofCloud.Pipeline.Report.Page;

namespace TofCloud.Pipeline.Report.Sampling;

/// <summary>A way to divide some spectra into groups, with a value for each.</summary>
internal sealed record Colouring(string Name, string?[] Values)
{
    private const int MostSheetColumns = 40, MostKinds = 16, LongestValue = 60;

    /// <summary>By laboratory first, then by each column of the sheet, and then by what the files say.</summary>
    public static Colouring[] AllOf(RunDigest run, SampledRow[] rows)
    {
        Colouring By(string name, Func<SpectrumRow, string?> valueOf) =>
            new(name, [.. rows.Select(row => valueOf(row.Row) is { Length: > 0 } value ? Words.Clip(value, LongestValue) : null)]);
        static int Kinds(Colouring colouring) => colouring.Values.Distinct().Count();

        IEnumerable<Colouring> fromSheet = run.Catalog.SheetColumns
            .Select((name, column) => By(name, row => row.Entry.SheetValues.ElementAtOrDefault(column)));
        Colouring[] fromFiles =
        [
            By("Folder", row => row.Entry.Path.Split('/', 3) is [_, string folder, _] ? folder : null),
            By("Sample", row => row.Entry.Sample),
            By("Day", row => row.Header!.Info.AcquiredAt is { } time ? Words.Date(time) : null),
            By("Flags", row => row.Flags.Any() ? string.Join(", ", row.Flags) : "none"),
        ];
        return
        [
            By("Laboratory", row => row.Entry.Lab),
            .. fromSheet.Where(colouring => Kinds(colouring) > 1).Take(MostSheetColumns / run.Limits.Divisor),
            .. fromFiles.Where(colouring => Kinds(colouring) is > 1 and int kinds && kinds <= Math.Min(rows.Length / 2, MostKinds)),
        ];
    }

    public static void Write(Utf8JsonWriter json, Colouring[] all) => json.WriteObjects("columns", all.Index(), colouring =>
    {
        json.WriteString("name", Words.Clip(colouring.Item.Name, LongestValue));
        json.WriteBoolean("isLab", colouring.Index == 0);
        json.WriteNames("values", colouring.Item.Values);
    });
}
