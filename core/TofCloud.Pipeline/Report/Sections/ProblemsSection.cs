using TofCloud.Pipeline.Measuring;
using TofCloud.Pipeline.Report.Page;
using TofCloud.Pipeline.Report.Sampling;

namespace TofCloud.Pipeline.Report.Sections;

/// <summary>Each failed or flagged spectrum, with its cause and remedy.</summary>
internal static class ProblemsSection
{
    public const string Id = "problems";

    private const string Failed = "failed";
    private const int LongestPath = 260;
    private const int LongestMessage = 900;

    private static readonly ProblemKind[] Kinds =
    [
        new(
            Failed,
            "The file looks like a spectrum but could not be used, so it has no peaks and no row in the matrix.",
            "Mend or export it again as its message says; a repeated run reuses the work done on the others."),
        new(
            "empty",
            "No signal was found in the record.",
            "Check that the spot held a sample and that the export is whole, then measure it again."),
        new(
            "saturated",
            "The signal reached the top of the digitiser’s range, so the clipped peaks are less certain in height and place.",
            "Lower the laser power or the detector gain, or leave out the clipped stretch with --mass-range."),
        new(
            "ringing",
            "The detector oscillated after an overload, which can hide or mimic peaks in that stretch.",
            "Deflect more of the matrix ions or lower the laser power, and do not rely on peaks there."),
        new(
            "split",
            "Trigger jitter doubled the peaks, which makes their places less certain.",
            "Have the digitiser’s trigger checked, and measure it again if its masses matter."),
        new(
            "unaligned",
            "The spectrum shares too few peaks with any other, so only calibrants can correct its masses.",
            "Unless it is a standard, add a replicate of the same sample, or check that it belongs to this dataset."),
        new(
            "outlier",
            "The spectrum was aligned, but fits much worse than similar ones.",
            "Look at it with “tofcloud inspect FILE --plot OUT”, and leave it out if it is poor or mislabelled."),
        new(
            "duplicate",
            "The dataset holds the same points under another name, so they count twice in the matrix.",
            "Remove the copy unless it is intended."),
        new(
            "truncated",
            "The file is cut off. The masses beyond the cut are empty in the matrix, and the others count as usual.",
            "Copy or export the file again."),
        new(
            "discordant",
            "The spectrum disagrees with the other replicates of its sample.",
            "Check the plate map and the sample sheet. Correct the sheet if spots were swapped, and run again."),
    ];

    private static Html HowToFilter =>
        $"""
        <p>Flagged spectra stay in the results.
        To leave them out, filter on <code>status</code> or <code>flags</code> in the spectra table.</p>
        """;

    public static Section? Of(RunDigest run) => run.Problems.Count == 0 ? null : new(
        Id,
        "Problems",
        "Failed and flagged spectra",
        $"""
        {(run.Summary.Flagged > 0 ? HowToFilter : null)}
        {Kinds.Where(kind => run.Problems.ContainsKey(kind.Name)).Select(kind => Describe(kind, run))}
        """);

    private static Html Describe(ProblemKind kind, RunDigest run)
    {
        List<SpectrumRow> rows = run.Problems[kind.Name];
        int count = kind.Name == Failed ? run.Summary.Failed : run.Summary.Flags[kind.Name];
        string[] CellsOf(SpectrumRow row) =>
            [Words.Clip(row.Entry.Path, LongestPath), Words.Clip(MessageOf(row, kind) ?? kind.Meaning, LongestMessage)];
        Html table = Html.FoldedTable(
            $"Show {Words.Spectra(rows.Count)}",
            "files",
            ["Spectrum", "What was found"],
            [.. rows.Select(CellsOf)]);
        Html? rest = rows.Count < count
            ? Html.Aside($"These are the first {Words.Count(rows.Count)}; the spectra table has all, each with its message.")
            : null;
        return $"<h3>{Words.Count(count)} {kind.Name}</h3>\n<p>{kind.Meaning} <b>What to do:</b> {kind.Remedy}</p>\n{table}{rest}\n";
    }

    /// <summary>A spectrum with several flags is listed under each, with the notes of the step that raised that one.</summary>
    private static string? MessageOf(SpectrumRow row, ProblemKind kind)
    {
        string? message = kind.Name switch
        {
            "unaligned" or "outlier" => row.AlignmentNote ?? row.Message,
            "saturated" or "ringing" or "split" when row.Header is { Notes: [_, ..] notes } => string.Join(' ', notes),
            "discordant" => row.Discordance,
            _ => row.Message,
        };

        // The path stands in the cell before it.
        string prefix = $"{row.Entry.Path}: ";
        return message is not null && message.StartsWith(prefix, StringComparison.Ordinal) ? message[prefix.Length..] : message;
    }

    private sealed record ProblemKind(string Name, string Meaning, string Remedy);
}
