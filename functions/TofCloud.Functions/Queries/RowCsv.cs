using System.Text.Json;
using System.Text.Json.Nodes;
using nietras.SeparatedValues;
using TofCloud.Pipeline.Tables.Writing;

namespace TofCloud.Functions.Queries;

internal static class RowCsv
{
    /// <summary>Rows in the CSV of the result tables.</summary>
    public static byte[] Of(IReadOnlyList<string> columns, IEnumerable<JsonObject> rows, bool withHeader)
    {
        using var stream = new MemoryStream();
        using (SepWriter csv = CsvText.WriterTo(stream))
        {
            IEnumerable<IEnumerable<string>> lines = rows.Select(row => columns.Select(column => TextOf(row[column])));
            foreach (IEnumerable<string> cells in withHeader ? lines.Prepend(columns.Select(CsvText.Guard)) : lines)
            {
                using SepWriter.Row line = csv.NewRow();
                foreach ((int index, string cell) in cells.Index())
                {
                    line[index].Set(cell);
                }
            }
        }

        return stream.ToArray();
    }

    private static string TextOf(JsonNode? value) =>
        value is null ? "" : value.GetValueKind() == JsonValueKind.String ? CsvText.Guard(value.GetValue<string>()) : value.ToJsonString();
}
