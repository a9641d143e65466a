using System.Text.Json.Nodes;

namespace TofCloud.Cli.Tests.Releases;

/// <summary>The second promise, on a laptop: a folder of results opens in every later release.</summary>
public sealed class ReleasedFolderTests
{
    [Theory]
    [MemberData(nameof(Release.Versions), MemberType = typeof(Release))]
    public async Task Spectra_run_against_a_released_reference_get_the_rows_that_the_release_gave_them(string version)
    {
        using TempFolder folders = Release.Unpack(version, "folders.zip");
        foreach (string study in new[] { "six-labs", "mixture" })
        {
            string reference = folders.PathOf($"{study}/results");
            string[] untouched = ContentsOf(reference);

            // The strict threshold leaves many peaks undetected, so those rows test how a cell is measured from the trace.
            foreach ((string released, string[] flags) in new (string, string[])[]
            {
                ("later-results", []),
                ("strict-results", ["--settings", folders.PathOf($"{study}/strict.json")]),
            })
            {
                string today = folders.PathOf($"{study}/today-{released}");
                await RunAsync(folders.PathOf($"{study}/later"), today, ["--reference", reference, .. flags]);

                Release.AssertSameMatrix(folders.PathOf($"{study}/{released}/matrix.csv"), Path.Join(today, "matrix.csv"));
            }

            Assert.Equal(untouched, ContentsOf(reference));
        }
    }

    [Theory]
    [MemberData(nameof(Release.Versions), MemberType = typeof(Release))]
    public async Task A_run_into_a_released_folder_replaces_its_results_and_is_not_misled_by_its_cache(string version)
    {
        using TempFolder folders = Release.Unpack(version, "folders.zip");
        (string released, string fresh) = (folders.PathOf("six-labs/results"), folders.PathOf("fresh"));
        string record = folders.Write("record.json", File.ReadAllBytes(Path.Join(released, "run.json")));
        string notes = folders.Write("six-labs/results/notes.txt", "mine");
        string[] flags = ["--settings", record, "--sheet", folders.PathOf("sheet.csv")];

        await RunAsync(folders.PathOf("six-labs/raw"), released, flags);
        await RunAsync(folders.PathOf("six-labs/raw"), fresh, flags);

        Assert.Equal(ContentsOf(fresh, "*.csv"), ContentsOf(released, "*.csv"));
        Assert.Empty(Directory.GetFiles(released, "*.kept-*"));
        Assert.Equal("mine", File.ReadAllText(notes));
        Release.AssertKept(SettingsOf(record), SettingsOf(Path.Join(fresh, "run.json")));
    }

    private static async Task RunAsync(string labs, string results, string[] flags)
    {
        Tool run = await Tool.CallAsync(["run", .. Directory.GetDirectories(labs), "--out", results, "--csv", "--no-report", .. flags]);
        Assert.True(run.ExitCode == 0, run.Error);
    }

    private static IEnumerable<(string, string)> SettingsOf(string record) =>
        Release.Leaves(JsonNode.Parse(File.ReadAllText(record))["settings"]);

    private static string[] ContentsOf(string folder, string pattern = "*") =>
        [.. Directory.GetFiles(folder, pattern).Order().Select(file => $"{Path.GetFileName(file)}\n{File.ReadAllText(file)}")];
}
