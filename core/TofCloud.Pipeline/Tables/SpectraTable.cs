using System.Text.Json;
using TofCloud.Core.Peaks;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Measuring;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Tables.Writing;

namespace TofCloud.Pipeline.Tables;

/// <summary>One row per input spectrum, whatever happened to it.</summary>
internal static class SpectraTable
{
    private const int ChunksPerGroup = 10;

    // Descriptions that users know better than their files do, so a sheet's column takes their place.
    private static readonly string[] Labels = ["title", "instrument", "plate", "spot", "acquired", "polarity", "mode"];

    public static async Task WriteAsync(RunContext context, CancellationToken cancellation)
    {
        IReadOnlyList<string> sheetColumns = (await context.CatalogAsync(cancellation)).SheetColumns;
        IAsyncEnumerable<IReadOnlyList<Column>> batches = context.ChunksAsync<SpectrumRow>(ScratchNames.SpectrumRows, cancellation)
            .Chunk(ChunksPerGroup)
            .Select(IReadOnlyList<Column> (chunks) => ColumnsOf([.. chunks.SelectMany(rows => rows)], sheetColumns));
        await ResultTable.WriteAsync(context, "spectra", batches, cancellation);
    }

    /// <summary>What this table calls each of the sheet's columns.</summary>
    public static string[] NamesOf(IReadOnlyList<string> sheetColumns)
    {
        Queue<string> added = new(ColumnsOf([], sheetColumns).Skip(ColumnsOf([], []).Count).Select(column => column.Name));
        return [.. sheetColumns.Select(given => Labels.Contains(given.ToLowerInvariant()) ? given.ToLowerInvariant() : added.Dequeue())];
    }

    private static List<Column> ColumnsOf(SpectrumRow[] rows, IReadOnlyList<string> sheetColumns)
    {
        List<Column> columns =
        [
            Column.Of("path", rows, row => row.Entry.Path),
            Column.Of("lab", rows, row => row.Entry.Lab),
            Column.Of("sample", rows, row => row.Entry.Sample),
            Column.Of("status", rows, row => row.Status),
            Column.Of("flags", rows, row => row.Faults == SpectrumFaults.None ? null : string.Join(';', row.Flags)),
            Column.Of("message", rows, row => row.Message),
            Column.Of("points", rows, row => row.Header?.Points),
            Column.Of("mz_min", rows, row => row.Header?.MzMin),
            Column.Of("mz_max", rows, row => row.Header?.MzMax),
            Column.Of("peaks", rows, row => row.Failure is null ? row.Peaks : null),
            Column.Of("offset_ns", rows, row => row.Alignment?.OffsetNs),
            Column.Of("scale", rows, row => row.Alignment?.Scale),
            Column.Of("landmarks", rows, row => row.Alignment?.Landmarks),
            Column.Of("residual_ppm", rows, row => row.Alignment?.ResidualPpm),
            Column.Of("delay_ns", rows, row => row.Ions?.Delay.Ns),
            Column.Of("held_out_ppm", rows, row => row.Alignment?.HeldOutPpm),
            Column.Of("degree", rows, row => row.Alignment?.Degree),
            Column.Of("alignment_group", rows, row => row.Alignment?.Group is >= 0 and int group ? group : null),
            Column.Of("shift_ppm", rows, row => row.ShiftPpm),
            .. IonColumns([.. rows.Select(row => row.Ions)]),
            Column.Of("tic", rows, row => row.TotalIntensity),
            Column.Of("ms_level", rows, row => row.Header?.Info.MsLevel),
            Column.Of("representation", rows, row => row.Header?.Info.Representation.ToString().ToLowerInvariant()),
            Column.Of("format", rows, row => row.Header?.Info.Format),
            Column.Of("instrument", rows, row => row.Header?.Info.Instrument),
            Column.Of("plate", rows, row => row.Header?.Info.Plate),
            Column.Of("spot", rows, row => row.Header?.Info.Spot),
            Column.Of("acquired", rows, row => row.Header?.Info.AcquiredAt),
            Column.Of("title", rows, row => row.Header?.Info.Title),
            Column.Of("rt_s", rows, row => row.Header?.Info.RetentionTimeSeconds),
            Column.Of("precursor_mz", rows, row => row.Header?.Info.Precursor?.Mz),
            Column.Of("precursor_charge", rows, row => row.Header?.Info.Precursor?.Charge),
            Column.Of("alignment_kind", rows, row => row.Alignment?.Kind is >= 0 and int kind ? kind : null),
            Column.Of(
                "polarity", rows, row => row.Header?.Info.IsNegativeMode switch { true => "negative", false => "positive", _ => null }),
            Column.Of("mode", rows, row => row.Header?.Info.IsReflectorMode switch { true => "reflector", false => "linear", _ => null }),
            .. LearnedColumns([.. rows.Select(row => row.Header?.Learned)]),
        ];

        foreach ((int index, string given) in sheetColumns.Index())
        {
            int Clash(string name) => columns.FindIndex(column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
            string name = given;
            if (Labels.Contains(name, StringComparer.OrdinalIgnoreCase))
            {
                int ours = Clash(name);
                columns[ours] = Column.Of(columns[ours].Name, rows, row => row.Entry.SheetValues.ElementAtOrDefault(index));
                continue;
            }

            while (Clash(name) >= 0)
            {
                name = "sheet_" + name;
            }

            columns.Add(Column.Of(name, rows, row => row.Entry.SheetValues.ElementAtOrDefault(index)));
        }

        return columns;
    }

    private static Column[] IonColumns(IonRow?[] rows) =>
    [
        Column.Of("delay_early_ns", rows, row => row?.Delay.EarlyNs),
        Column.Of("delay_late_ns", rows, row => row?.Delay.LateNs),
        Column.Of("ion_share", rows, row => (double?)row?.Assigned / row?.Peaks),
        Column.Of("ion_chance", rows, row => (double?)row?.Chance / row?.Peaks),
        Column.Of("calibration", rows, row => row?.Calibration?.ToString().ToLowerInvariant()),
    ];

    // Methods and shapes have the names that the settings give them.
    private static Column[] LearnedColumns(Learned?[] rows) =>
    [
        Column.Of("baseline_model", rows, row => row is null ? null : JsonNamingPolicy.SnakeCaseLower.ConvertName($"{row.Baseline}")),
        Column.Of("line_shape", rows, row => row?.Shape is { } shape ? JsonNamingPolicy.SnakeCaseLower.ConvertName($"{shape}") : null),
        Column.Of("resolving_power", rows, row => row?.ResolvingPower),
        Column.Of("noise_level", rows, row => row?.Noise.Level),
        Column.Of("noise_colour", rows, row => row?.Noise.Colour),
        Column.Of("noise_correlation", rows, row => row?.Noise.Correlation),
    ];
}
