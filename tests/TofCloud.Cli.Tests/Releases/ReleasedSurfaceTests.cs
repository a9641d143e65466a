using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Parquet;

namespace TofCloud.Cli.Tests.Releases;

/// <summary>The first promise: a program that was written against a release keeps working.</summary>
public sealed class ReleasedSurfaceTests
{
    private static readonly JsonDocumentOptions WithComments = new() { CommentHandling = JsonCommentHandling.Skip };

    [Theory]
    [MemberData(nameof(Release.Versions), MemberType = typeof(Release))]
    public async Task Every_command_keeps_its_arguments_and_flags(string version)
    {
        string[] released = Release.Lines(version, "commands.txt");
        List<string> today = [];
        foreach (string command in released.Select(line => line[..(line.LastIndexOf(' ') + 1)]).Distinct())
        {
            Tool help = await Tool.CallAsync([.. command.Split(' ', StringSplitOptions.RemoveEmptyEntries), "--help"]);

            // Names stand in the first column. The descriptions beside them and the examples may mention a flag that is gone.
            IEnumerable<string> names = Regex.Matches(help.Output, @"^  ([-<].*?)(  |\r?$)", RegexOptions.Multiline)
                .SelectMany(line => line.Groups[1].Value.Split(' ', ','));
            today.AddRange(names.Select(name => command + name));
        }

        Release.AssertKept(released, today);
    }

    [Theory]
    [MemberData(nameof(Release.Versions), MemberType = typeof(Release))]
    public async Task Every_setting_takes_each_of_its_values(string version)
    {
        using var folder = new TempFolder();
        foreach (string[] setting in Release.Lines(version, "settings.txt").Select(line => line.Split(' ', 2)))
        {
            IEnumerable<string> innermostFirst = Enumerable.Reverse(setting[0].Split('.'));
            string file = innermostFirst.Aggregate(setting[1], (inner, name) => $$"""{ "{{name}}": {{inner}} }""");
            await AssertReadAsWrittenAsync(folder.Write("settings.json", file));
        }
    }

    [Theory]
    [MemberData(nameof(Release.Versions), MemberType = typeof(Release))]
    public Task A_whole_settings_file_means_what_it_meant(string version) =>
        AssertReadAsWrittenAsync(Release.PathOf(version, "settings.json"));

    [Theory]
    [MemberData(nameof(Release.Versions), MemberType = typeof(Release))]
    public async Task Every_table_keeps_its_columns_and_their_types_and_the_record_its_fields(string version)
    {
        using TempFolder folders = Release.Unpack(version, "folders.zip");
        (string released, string today) = (folders.PathOf("mixture/results"), folders.PathOf("today"));

        Tool run = await Tool.CallAsync(
        [
            "run", .. Directory.GetDirectories(folders.PathOf("mixture/later")), "--settings", folders.PathOf("settings.json"),
            "--calibrants", "protein-1+2", "--preset", "driams", "--csv", "--no-report", "--out", today,
        ]);

        Assert.True(run.ExitCode == 0, run.Error);
        Release.AssertKept(
            Release.Lines(version, "columns.txt"),
            Directory.GetFiles(today, "*.csv").SelectMany(
                table => CsvTable.Read(table).Columns.Select(column => $"{Path.GetFileNameWithoutExtension(table)} {column}")));
        Release.AssertKept(await TypedColumnsAsync(released), await TypedColumnsAsync(today));
        Release.AssertKept(FieldsOfRecord(released), FieldsOfRecord(today));
    }

    /// <summary>The build fails when a library's list differs from its code, so the lists stand for the code.</summary>
    [Theory]
    [MemberData(nameof(Release.Versions), MemberType = typeof(Release))]
    public void Every_public_type_keeps_its_members(string version)
    {
        const string Removed = "*REMOVED*";
        string[] listed =
        [
            .. Directory.GetDirectories(Repository.PathOf("core"))
                .SelectMany(project => Directory.GetFiles(project, "PublicAPI.*.txt"))
                .SelectMany(File.ReadAllLines),
        ];

        Release.AssertKept(Release.Lines(version, "public-types.txt"), listed.Where(member => !listed.Contains(Removed + member)));
    }

    private static async Task AssertReadAsWrittenAsync(string file)
    {
        Tool check = await Tool.CallAsync("settings", file);

        Assert.True(check.ExitCode == 0, check.Error);
        Release.AssertKept(
            Release.Leaves(JsonNode.Parse(File.ReadAllText(file), documentOptions: WithComments)),
            Release.Leaves(JsonNode.Parse(check.Output, documentOptions: WithComments)));
    }

    private static async Task<List<string>> TypedColumnsAsync(string results)
    {
        List<string> columns = [];
        foreach (string table in Directory.GetFiles(results, "*.parquet"))
        {
            await using ParquetReader reader = await ParquetReader.CreateAsync(table);
            columns.AddRange(reader.Schema.DataFields.Select(
                column => $"{Path.GetFileName(table)} {Regex.Replace(column.Name, @"^mz_\d.*", "FEATURE")} {column.ClrType}"));
        }

        return columns;
    }

    private static IEnumerable<string> FieldsOfRecord(string results) =>
        Release.Leaves(JsonNode.Parse(File.ReadAllText(Path.Join(results, "run.json"))))
            .Select(leaf => Regex.Replace(leaf.Path, @"/\d+", ""));
}
