using TofCloud.Core.Numerics;
using TofCloud.Pipeline.Report.Page;
using TofCloud.Pipeline.Report.Sampling;
using static TofCloud.Pipeline.Report.Page.Words;

namespace TofCloud.Pipeline.Report.Sections;

/// <summary>Which spectra resemble each other: a gel view, and principal components of the matrix.</summary>
internal static class PatternsSection
{
    private const int Components = 3;
    private const int MostFeatures = 1000;
    private const int LongestValue = 60;

    public static Section? Of(RunDigest run, SampledTrace[] traces, MatrixSample matrix) => traces.Length < 2 ? null : new Section(
        "patterns", "Patterns", "Which spectra look alike", $"<h3>Gel view</h3>\n{Gel(run, traces)}\n{ComponentsOf(run, matrix)}");

    private static Html Gel(RunDigest run, SampledTrace[] traces) => ChartData.Figure(
        "gel",
        $"Each row is a spectrum ({Share(traces.Length, run.SurveyCount, "spectrum", "spectra")}), "
            + "darker with the square root of its intensity, "
            + "so a shared peak is an upright band and a poor spectrum a row that differs. Drag to zoom.",
        json =>
        {
            json.WriteBoolean("isMass", run.Model.HasMasses);
            json.WriteLabs(run, traces.Select(trace => trace.Source));
            json.WriteNames("stages", AlignmentSection.StagesOf(run));
            json.WriteRange("range", TraceSample.RangeOf(run, traces));
        });

    private static Html? ComponentsOf(RunDigest run, MatrixSample matrix)
    {
        int[] features = run.CommonestFeatures(MostFeatures);
        if (features.Length < 2 || matrix.Rows.Length < 2)
        {
            return null;
        }

        SampledRow[] rows = matrix.Rows;
        List<PrincipalComponent> components = PrincipalComponents.Of(RootsOf(matrix, features), Components);
        if (components.Count < 2)
        {
            return null;
        }

        Html figure = ChartData.Figure(
            "components",
            $"Each point is a spectrum, placed by the square roots of its feature areas "
                + $"({Share(rows.Length, run.SurveyCount, "spectrum", "spectra")}, "
                + $"{Share(features.Length, run.Qualities.Length, "feature", "features")}): "
                + "replicates should cluster, and laboratories should part only if their samples differ.",
            json =>
            {
                json.WriteIntegers("lab", rows.Select(row => row.Lab));
                json.WriteNames("paths", rows.Select(row => row.Row.Entry.Path));
                json.WriteNames("samples", rows.Select(row => Clip(row.Row.Entry.Sample, LongestValue)));
                json.WriteObjects("components", components, component =>
                {
                    json.WriteNumber("share", Math.Round(component.Share, 3));
                    json.WriteSingles("scores", component.Scores.Select(score => Math.Round(score, 3)));
                });
                Colouring.Write(json, Colouring.AllOf(run, rows));
            });
        return $"<h3>Principal components</h3>\n{figure}";
    }

    /// <summary>The square root evens out counting noise. Values are in units of the mean area, so that scores have a handy size.</summary>
    private static float[][] RootsOf(MatrixSample matrix, int[] features)
    {
        Moments all = default;
        foreach (float[] row in matrix.Values)
        {
            Array.ForEach(features, feature => all.Add(row[feature]));
        }

        return [.. matrix.Values.Select(row => Array.ConvertAll(features, feature => (float)Math.Sqrt(row[feature] / all.Mean)))];
    }
}
