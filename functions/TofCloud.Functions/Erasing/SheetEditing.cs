using System.Text;
using TofCloud.Formats.Sheets;
using TofCloud.Pipeline.Cataloguing;

namespace TofCloud.Functions.Erasing;

internal static class SheetEditing
{
    /// <summary>The lines that give the sample's name or describe its spectra, unless they describe another sample's too.</summary>
    public static int[] LinesOf(SampleSheet sheet, SampleHistory history, IEnumerable<SpectrumIdentity> staying)
    {
        SampleName name = history.Name;
        IEnumerable<SheetRow> naming = sheet.Rows.Where(row => name.Is(row.Lab ?? SpectrumNames.LabOf(row.Path), row.Sample));
        IEnumerable<SheetRow?> describing = history.Paths.Select(path => sheet.Match(path, name.Sample));

        // A row that gives a staying spectrum the withdrawn name is an earlier sheet's mistake, or is another laboratory's too.
        IEnumerable<SheetRow?> shared = from spectrum in staying
                                        let row = sheet.Match(spectrum.Path, spectrum.Sample)
                                        where !name.Is(row?.Lab ?? spectrum.Lab, row?.Sample)
                                        select row;
        return [.. naming.Concat(describing).Except(shared).OfType<SheetRow>().Select(row => row.Line).Order()];
    }

    /// <summary>The other rows as CSV. Titles, comments and further worksheets are left out, since they may name the sample too.</summary>
    public static byte[] Without(SampleSheet sheet, IReadOnlyCollection<int> lines) =>
        Write(sheet.Columns, sheet.Rows.Where(row => !lines.Contains(row.Line)));

    /// <param name="columns">Those beside path, lab and sample.</param>
    public static byte[] Write(IReadOnlyList<string> columns, IEnumerable<SheetRow> rows)
    {
        static string LineOf(IEnumerable<string?> cells) =>
            string.Join(',', cells.Select(cell => $"\"{cell?.Replace("\"", "\"\"", StringComparison.Ordinal)}\"")) + "\n";
        IEnumerable<string> lines = rows.Select(row => LineOf([row.Path, row.Lab, row.Sample, .. row.Values]));
        return Encoding.UTF8.GetBytes(string.Concat(lines.Prepend(LineOf(["path", "lab", "sample", .. columns]))));
    }
}
