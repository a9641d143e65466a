using TofCloud.Core.Peaks;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Report.Page;
using TofCloud.Pipeline.Report.Sampling;

namespace TofCloud.Pipeline.Report.Sections;

/// <summary>One spectrum at each stage of its processing, in panels above one another.</summary>
internal static class StagesSection
{
    private const int MostPoints = 150_000;

    /// <param name="only">The one stage to draw beside the raw record; null for all.</param>
    public static Section Of(SpectrumStages stages, SpectrumStage? only, MassRange? range)
    {
        SpectrumStage[] shown = [.. Enum.GetValues<SpectrumStage>().Where(it => only is null || it == only || it == SpectrumStage.Raw)];
        Spectrum raw = stages[SpectrumStage.Raw];
        return new Section("stages", "Stages", "Stages of processing", ChartData.Figure(
            "stages",
            "Conditioning removes the baseline. Resampling sums neighbouring points, more of them where peaks are wider, so broad peaks "
                + "grow. Deconvolution narrows the peaks. Drag to zoom all panels together.",
            json =>
            {
                json.WriteBoolean("isMass", !raw.Mz.IsEmpty);
                json.WriteRange("range", new RawPoints(raw).Range(range));
                json.WriteObjects("stages", shown, stage =>
                {
                    var points = new RawPoints(stages[stage]);
                    int[] kept = points.Thin(MostPoints);
                    json.WriteString("name", stage.ToString());
                    json.WriteSingles("places", kept.Select(points.PlaceOf));
                    json.WriteSingles("intensities", kept.Select(point => stages[stage].Intensity.Span[point]));
                });
            }));
    }
}
