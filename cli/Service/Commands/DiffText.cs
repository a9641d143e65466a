using TofCloud.Pipeline.Comparing;
using static System.FormattableString;

namespace TofCloud.Cli.Service.Commands;

/// <summary>The difference between two runs, in a few lines for a person.</summary>
internal static class DiffText
{
    private const int MostNamed = 3;

    public static IEnumerable<string> Of(RunDifference difference) =>
        StatusText.Table([.. RowsOf(difference)]).Select(line => line.TrimEnd());

    private static IEnumerable<string[]> RowsOf(RunDifference difference)
    {
        (SpectraDifference spectra, FeatureDifference features, Movement? mass, Movement? intensity, Change[] settings, Change version) =
            difference;
        string changed =
            $"{spectra.Added.Length} added, {spectra.Removed.Length} removed, {spectra.StatusChanges.Length} changed in status";
        string renamed = features.Renamed.Length > 0 ? $"{features.Renamed.Length} renamed, " : "";
        string regrouped = $"{features.Splits.Length} split, {features.Merges.Length} merged";
        return
        [
            ["Spectra", $"{spectra.Old} before, {spectra.New} now: {changed}"],
            .. Some("added", spectra.Added),
            .. Some("removed", spectra.Removed),
            .. Some("status", [.. spectra.StatusChanges.Select(TextOf)]),
            .. Some("replaced", spectra.Replaced),
            ["Features", $"{features.Kept.Length} kept, {renamed}{features.New.Length} new, {features.Gone.Length} gone; {regrouped}"],
            .. Some("gone", features.Gone),
            .. Some("split", [.. features.Splits.Select(split => $"{split.From[0]} into {string.Join(" and ", split.To)}")]),
            .. Some("merged", [.. features.Merges.Select(merge => $"{string.Join(" and ", merge.From)} into {merge.To[0]}")]),
            .. Some("hint", features.Renamed.Length > features.Kept.Length ? ["'tofcloud run --previous' keeps the names"] : []),
            ["Masses", TextOf(mass, "ppm")],
            ["Intensities", TextOf(intensity, "%")],
            .. settings.Select(TextOf).DefaultIfEmpty("the same").Select((text, line) => new[] { line == 0 ? "Settings" : "", text }),
            ["Version", version.Old == version.New ? $"{version.New} in both" : $"{version.Old} -> {version.New}"],
        ];
    }

    private static string[][] Some(string label, string[] names)
    {
        string more = names.Length > MostNamed ? $" and {names.Length - MostNamed} more" : "";
        return names.Length == 0 ? [] : [[$"  {label}", string.Join(", ", names.Take(MostNamed)) + more]];
    }

    private static string TextOf(Change change) => $"{change.Name}: {change.Old ?? "(absent)"} -> {change.New ?? "(absent)"}";

    private static string TextOf(Movement? moved, string unit) => moved is null
        ? "nothing in common to compare"
        : Invariant($"half moved by up to {moved.MedianSize:F1} {unit}, and 95 % by up to {moved.Size95:F1} {unit}");
}
