using System.Text.Json.Nodes;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Report.Methods;
using TofCloud.Pipeline.Report.Page;
using TofCloud.Pipeline.Report.Sampling;

namespace TofCloud.Pipeline.Report.Sections;

/// <summary>A paragraph to paste into a paper, with its references and the settings that were changed.</summary>
internal static class MethodsSection
{
    private const int LongestValue = 400;
    private const string Recorded = "run.json records every setting, and a hash of each input.";

    public static Section? Of(RunDigest run, SampledTrace[] traces)
    {
        if (run.SurveyCount + run.FragmentSpectrumCount == 0)
        {
            return null;
        }

        var citations = new Citations();
        string paragraph = string.Join(' ', new DatasetMethods(run, traces.Any(trace => trace.IsDeisotoped), citations).Sentences());

        // Which files are written has no bearing on what they say.
        Settings settings = run.Settings with { Output = new OutputSettings { Preset = run.Settings.Output.Preset } };
        string[][] changes = [.. Changes(SettingsFile.ToNode(settings), SettingsFile.ToNode(new Settings()), prefix: "")];
        Html departures = changes.Length == 0
            ? Html.Aside("Every setting had its default. run.json records them, with a hash of each input.")
            : Html.Of($"{Html.Table("files", ["Changed setting", "Value", "Default"], changes)}{Html.Aside(Recorded)}");
        return new Section(
            "methods",
            "Methods",
            "Methods",
            $"""
            <div class="methods"><p>{paragraph}</p>
            <ol>{citations.Cited.Select(paper => Html.Of($"<li>{paper}</li>"))}</ol></div>
            {departures}
            """);
    }

    private static IEnumerable<string[]> Changes(JsonObject used, JsonObject defaults, string prefix) => used.SelectMany(setting =>
        setting.Value is JsonObject section && defaults[setting.Key] is JsonObject usual
            ? Changes(section, usual, $"{prefix}{setting.Key}.")
        : JsonNode.DeepEquals(setting.Value, defaults[setting.Key]) ? []
        : [[prefix + setting.Key, TextOf(setting.Value), TextOf(defaults[setting.Key])]]);

    private static string TextOf(JsonNode? value) =>
        Words.Clip(value is JsonArray items ? string.Join("; ", items.Select(TextOf)) : value?.ToString() ?? "not set", LongestValue);
}
