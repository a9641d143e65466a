using TofCloud.Core.Studies.Differences;
using TofCloud.Pipeline.Assessing;
using TofCloud.Pipeline.Report.Page;
using TofCloud.Pipeline.Report.Sampling;
using TofCloud.Pipeline.Runs;
using static TofCloud.Pipeline.Report.Page.Words;

namespace TofCloud.Pipeline.Report.Sections;

/// <summary>Where a reader picks a feature or a spectrum.</summary>
internal static class LookUpSection
{
    // The highest level stands for null.
    private const ushort TopLevel = ushort.MaxValue - 1;

    /// <param name="tests">Those of the comparison, whose surest features are the ones that will be looked up.</param>
    public static Section? Of(RunDigest run, MatrixSample matrix, SpectrumIndex index, Difference[] tests) => index.Count == 0 ? null : new(
        "look-up",
        "Look up",
        "Look things up",
        $"{(matrix.Rows.Length > 1 ? Feature(run, matrix, tests) : null)}\n<h3>A spectrum</h3>\n{Spectrum(run, index)}");

    private static Html Spectrum(RunDigest run, SpectrumIndex index) => ChartData.Figure(
        "lookup",
        $"Search {Share(index.Count, run.Summary.Spectra, "spectrum", "spectra")}. "
            + (run.SurveyCount > 0 ? "The trace lies on the dataset’s axis, without its baseline; zoom in to see each fitted peak. " : "")
            + "Run the command in the folder that holds the laboratories’ folders.",
        json =>
        {
            json.WriteBoolean("isMass", run.Model.HasMasses);
            json.WriteNumber("total", run.Summary.Spectra);
        });

    private static Html Feature(RunDigest run, MatrixSample matrix, Difference[] tests)
    {
        RunModel model = run.Model;
        int most = Math.Min(run.Limits.Cells / matrix.Rows.Length, run.Limits.Features);
        IEnumerable<int> surest = tests.Where(test => test.P >= 0).OrderBy(test => test.P).Select(test => test.Feature).Distinct();
        IEnumerable<int> prominent = Enumerable.Range(0, run.Qualities.Length).OrderByDescending(run.ProminenceOf);
        int[] features = [.. surest.Take(most / 2).Union(prominent).Take(most)];
        double[] tops = [.. features.Select(feature => (double)matrix.Values.Max(row => row[feature] > 0 ? row[feature] : 0))];
        ushort LevelOf(float value, double top) =>
            float.IsFinite(value) ? (ushort)(value > 0 ? Math.Round(TopLevel * Math.Sqrt(value / top)) : 0) : ushort.MaxValue;
        Colouring[] columns = Colouring.AllOf(run, matrix.Rows);
        int compared = Circumstances.IndexOf([.. columns.Select(column => column.Name)], run.Summary.Comparison?.Column);

        Html figure = ChartData.Figure(
            "feature",
            $"Pick from {Share(features.Length, run.Qualities.Length, "feature", "features")}. "
                + "Above are some aligned traces, each over its total ion current. "
                + $"Below, each point is a spectrum ({Share(matrix.Rows.Length, run.SurveyCount, "spectrum", "spectra")}) "
                + "and each bar a median.",
            json =>
            {
                json.WriteBoolean("isMass", model.HasMasses);
                json.WriteNumber("firstColumn", Math.Max(compared, 0));
                json.WriteIntegers("features", features);
                json.WriteNames("names", features.Select(feature => model.FeatureNames[feature]));
                json.WriteNames("ions", features.Select(feature => OriginOf(model, feature)));
                json.WriteIntegers("spectra", features.Select(feature => run.Qualities[feature].Spectra));
                json.WriteDoubles("places", features.Select(feature => model.Features.MzOrNs[feature]));
                json.WriteSingles("fwhms", features.Select(feature => model.Features.Fwhms[feature]));
                json.WriteSingles("tops", tops);
                IEnumerable<ushort> LevelsOf(int feature, int turn) => matrix.Values.Select(row => LevelOf(row[feature], tops[turn]));
                json.WriteLevels("levels", [.. features.SelectMany(LevelsOf)]);
                json.WriteNames("paths", matrix.Rows.Select(row => row.Row.Entry.Path));
                json.WriteIntegers("lab", matrix.Rows.Select(row => row.Lab));
                Colouring.Write(json, columns);
            });
        return $"<h3>A feature</h3>\n{figure}";
    }

    private static string? OriginOf(RunModel model, int feature) => model.Ions?.Of(feature) is not { } ion ? null
        : ion.Link.State.Parent is { } parent ? $"It is {ion.Annotation} of {model.FeatureNames[parent]}."
        : $"It is {ion.Annotation}.";
}
