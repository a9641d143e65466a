using TofCloud.Core.Studies.Differences;
using TofCloud.Pipeline.Assessing;
using TofCloud.Pipeline.Report.Page;
using TofCloud.Pipeline.Report.Sampling;
using TofCloud.Pipeline.Report.Sections;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Pipeline.Report;

/// <summary>Writes report.html: the verdict on a run, and the pictures that let a reader check it.</summary>
internal static class HtmlReport
{
    public const string FileName = "report.html";
    public const int MostBytes = 10_000_000;

    public static async Task WriteAsync(RunContext context, CancellationToken cancellation)
    {
        if ((await context.SettingsAsync(cancellation)).Output.Report)
        {
            await context.Results.WriteAsync(FileName, await RenderAsync(context, MostBytes, cancellation), cancellation);
        }
    }

    /// <summary>The usual limits leave ample room. Only thousands of very long names can force smaller samples.</summary>
    public static async Task<byte[]> RenderAsync(RunContext context, int mostBytes, CancellationToken cancellation)
    {
        for (var limits = new ReportLimits(); ; limits = limits.Halved())
        {
            byte[] page = await RenderAsync(await RunDigest.GatherAsync(context, limits, cancellation), cancellation);
            if (page.Length < mostBytes || limits.IsSmallest)
            {
                return page;
            }
        }
    }

    private static async Task<byte[]> RenderAsync(RunDigest run, CancellationToken cancellation)
    {
        Html preface;
        Section?[] sections;
        try
        {
            (preface, sections) = await SectionsAsync(run, cancellation);
        }
        catch (Exception error)
            when (error is ArgumentException or ArithmeticException or IndexOutOfRangeException or InvalidOperationException)
        {
            // A fault in drawing must not cost the user the results. A fault of the store passes on, so that the step is tried again.
            preface = Html.Notice(
                $"The charts could not be made ({error.GetType().Name}: {error.Message}). "
                + "The tables are not affected. Please report this.");
            sections = [ProblemsSection.Of(run)];
        }

        return ReportPage.Render(Verdict.Headline(run.Summary), $"{Verdict.Of(run)}\n{preface}", [.. sections.OfType<Section>()]);
    }

    private static async Task<(Html SharedData, Section?[] Sections)> SectionsAsync(RunDigest run, CancellationToken cancellation)
    {
        SampledTrace[] traces = await TraceSample.LoadAsync(run, cancellation);
        MatrixSample matrix = await MatrixSample.LoadAsync(run, cancellation);
        SpectrumIndex index = await SpectrumIndex.LoadAsync(run, traces, cancellation);
        bool isCompared = run.Summary.Comparison?.Contrasts.Count > 0;
        Difference[] tests = isCompared ? await ComparisonAnalysis.LoadAsync(run.Context, cancellation) : [];
        Section?[] sections =
        [
            ScorecardsSection.Of(run, index),
            PoolingSection.Of(run),
            ComparisonSection.Of(run, tests),
            LookUpSection.Of(run, matrix, index, tests),
            AlignmentSection.Of(run, traces),
            PrecisionSection.Of(run),
            PatternsSection.Of(run, traces, matrix),
            await SpectraSection.OfAsync(run, cancellation),
            IonsSection.Of(run),
            CalibrationSection.Of(run),
            await FragmentsSection.OfAsync(run, cancellation),
            ProblemsSection.Of(run),
            MethodsSection.Of(run, traces),
        ];
        return (Html.Of($"{TraceSample.Block(traces)}{index.Block()}"), sections);
    }
}
