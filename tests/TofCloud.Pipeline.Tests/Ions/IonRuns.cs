using System.Text.Json;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Pipeline.Tests.Ions;

internal static class IonRuns
{
    public static RunRequest WithProteins(Settings settings = null) =>
        new(settings ?? TestRun.CsvOnly, Calibrants: RunRequest.CalibrantsOf("protein-1+2"));

    public static JsonElement Record(this TestRun run, string property) =>
        JsonSerializer.Deserialize<JsonElement>(File.ReadAllBytes(run.PathOf("run.json"))).GetProperty(property);

    public static CsvRow Nearest(this IEnumerable<CsvRow> rows, string column, double value) =>
        rows.MinBy(row => Math.Abs(row.Number(column) - value));
}
