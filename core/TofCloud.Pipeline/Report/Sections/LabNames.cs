using System.Text.Json;
using TofCloud.Pipeline.Report.Page;
using TofCloud.Pipeline.Report.Sampling;

namespace TofCloud.Pipeline.Report.Sections;

internal static class LabNames
{
    /// <summary>
    /// Names the laboratories of some rows. Each goes by its place in the summary, which gives it one colour in all charts.
    /// </summary>
    public static void WriteLabs(this Utf8JsonWriter json, RunDigest run, IEnumerable<SampledRow> rows) => json.WriteObject("labs", () =>
    {
        json.WriteNumber("count", run.Summary.Labs.Count);
        foreach (int lab in rows.Select(row => row.Lab).Distinct())
        {
            json.WriteString($"{lab}", Words.Clip(run.Summary.Labs[lab].Lab));
        }
    });
}
