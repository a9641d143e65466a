using System.IO.Compression;
using System.Text.Json.Nodes;

namespace TofCloud.Cli.Tests.Releases;

/// <summary>What <c>tests/Releases/freeze.py</c> recorded of one release.</summary>
internal static class Release
{
    private static string Root => Repository.PathOf("tests/Releases");

    public static TheoryData<string> Versions => [.. Directory.GetDirectories(Root).Select(Path.GetFileName)];

    public static string PathOf(string version, string file) => Path.Join(Root, version, file);

    public static string[] Lines(string version, string list) => File.ReadAllLines(PathOf(version, list));

    public static TempFolder Unpack(string version, string archive)
    {
        var folder = new TempFolder();
        ZipFile.ExtractToDirectory(PathOf(version, archive), folder.Root);
        return folder;
    }

    /// <summary>Each value in a JSON document, by its path.</summary>
    public static IEnumerable<(string Path, string Value)> Leaves(JsonNode node, string path = "") => node switch
    {
        JsonObject members => members.SelectMany(member => Leaves(member.Value, $"{path}/{member.Key}")),
        JsonArray { Count: > 0 } items => items.SelectMany((item, index) => Leaves(item, $"{path}/{index}")),
        _ => [(path, node?.ToJsonString() ?? "null")],
    };

    /// <summary>Unlike a comparison of sets, this names everything that is lost.</summary>
    public static void AssertKept<T>(IEnumerable<T> released, IEnumerable<T> today)
    {
        Assert.NotEmpty(released);
        T[] lost = [.. released.Except(today)];
        Assert.True(lost.Length == 0, $"The release had these, and today's code has not:\n{string.Join('\n', lost)}");
    }

    /// <summary>
    /// The same rows and columns, and intensities that a model trained on the release's can take. Better peak finding may
    /// move a cell a little, or a rare one much; another way to measure or to normalise moves most of them.
    /// </summary>
    public static void AssertSameMatrix(string releasedCsv, string todayCsv)
    {
        const int Labels = 3;
        (CsvTable released, CsvTable today) = (CsvTable.Read(releasedCsv), CsvTable.Read(todayCsv));
        Assert.Equal(released.Columns, today.Columns);
        Assert.Equal(released.Rows.Select(row => row.Cells[..Labels]), today.Rows.Select(row => row.Cells[..Labels]));

        List<double> changes = [];
        foreach ((CsvRow before, CsvRow now) in released.Rows.Zip(today.Rows))
        {
            string[] measured = [.. released.Columns[Labels..].Where(feature => before[feature].Length > 0)];
            Assert.Equal(measured, today.Columns[Labels..].Where(feature => now[feature].Length > 0));

            // A cell near zero is mostly noise, so it is judged against a hundredth of its row's largest.
            double floor = measured.Max(before.Number) / 100;
            changes.AddRange(measured.Select(
                feature => Math.Abs(now.Number(feature) - before.Number(feature)) / Math.Max(before.Number(feature), floor)));
        }

        changes.Sort();
        (double median, double ninthDecile) = (changes[changes.Count / 2], changes[changes.Count * 9 / 10]);
        Assert.True(median <= 0.01 && ninthDecile <= 0.05, $"Half of the cells moved by {median:P1} or more, a tenth by {ninthDecile:P1}.");
    }
}
