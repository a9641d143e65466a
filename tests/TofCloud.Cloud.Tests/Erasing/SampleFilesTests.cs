using TofCloud.Formats.Sheets;
using TofCloud.Functions.Erasing;
using TofCloud.Pipeline.Cataloguing;
using TofCloud.Pipeline.Inputs;
using TofCloud.Pipeline.Processing;

namespace TofCloud.Cloud.Tests.Erasing;

/// <summary>The doubtful cases, in which a wrong answer would destroy another sample or leave this one.</summary>
public class SampleFilesTests
{
    [Fact]
    public void A_copy_under_another_name_goes_too_but_an_equal_blank_stays()
    {
        SampleFiles files = Find(
            new(new SampleName("p1", null)),
            Text("a/p1.txt", "p1", "bytes"),
            Text("b/copy.txt", "copy", "bytes"),
            Text("a/x/p1.txt", "p1", "zeros", isBlank: true),
            Text("a/p2.txt", "p2", "zeros", isBlank: true));

        Assert.Equal(["a/p1.txt", "a/x/p1.txt", "b/copy.txt"], files.Going.Select(file => file.Path));
    }

    [Fact]
    public void A_laboratory_takes_neither_a_namesake_nor_a_copy_from_another()
    {
        SampleFiles files = Find(
            new(new SampleName("p1", "a")),
            Text("a/p1.txt", "p1", "bytes"), Text("b/p1.txt", "p1", "other"), Text("b/c.txt", "c", "bytes"));

        Assert.Equal(["a/p1.txt"], files.Going.Select(file => file.Path));
        Assert.Contains("Another laboratory has uploaded a copy", Assert.Single(files.Obstacles));
    }

    [Fact]
    public void An_earlier_name_counts_unless_the_sheet_has_corrected_it_or_the_file_was_replaced()
    {
        var history = new SampleHistory(new SampleName("p1", null));
        foreach (NamedSource earlier in Enumerable.Range(1, 3).Select(number => Text($"a/{number}.txt", "p1", $"bytes {number}")))
        {
            history.Add(earlier.Manifest.Inputs, earlier.Listed(_ => true), isWhole: true);
        }

        SampleFiles files = Find(
            history, Text("a/1.txt", "1", "bytes 1"), Text("a/2.txt", "p2", "bytes 2", isInSheet: true), Text("a/3.txt", "3", "new"));

        Assert.Equal(["a/1.txt"], files.Going.Select(file => file.Path));
        Assert.Equal(["bytes 1", "bytes 3"], history.Files.Select(file => file.Sha256).Order());
        Assert.Contains("now calls it 'p2'", Assert.Single(files.Notes));
    }

    [Fact]
    public void Side_files_go_with_the_samples_own_folder_and_a_file_that_others_need_stays()
    {
        static InputFile FileAt(string path) => new(path, path, "1");
        static NamedSource Bruker(string folder, string sample) =>
            Text(folder, sample, sample) with { Source = new([FileAt(folder + "/fid"), FileAt("a/plate/info")]) };
        string[] side = ["a/plate/A1/1/1SLin/pdata/1/1r", "a/plate/A1/sptype", "a/plate/A2/sptype", "a/plate/layout.xlsx", "a/._p1.txt"];

        var files = new SampleFiles(
            new(new SampleName("p1", null)), [Bruker("a/plate/A1/1/1SLin", "p1"), Bruker("a/plate/A2/1/1SLin", "p2")], side.Select(FileAt));

        Assert.Equal(
            [side[4], "a/plate/A1/1/1SLin/fid", side[0], side[1]], files.Going.Select(file => file.Path).Order(StringComparer.Ordinal));
    }

    [Fact]
    public void A_sheet_loses_the_samples_rows_and_keeps_a_row_that_others_share()
    {
        string text = "# p1 has left\npath;sample;group\na;;all\na/p1.txt;;case\nnot-yet.txt;p1;case\n\"#a/2.txt\";p2;\"x;\ny\"\n";
        SampleSheet sheet = SampleSheet.Read("sheet.csv", new MemoryStream(System.Text.Encoding.UTF8.GetBytes(text)));
        var history = new SampleHistory(new SampleName("p1", null));
        SampleFiles files = Find(history, Text("a/p1.txt", "p1", "1"), Text("a/x/p1.txt", "p1", "2"), Text("a/3.txt", "3", "3"));

        int[] lines = SheetEditing.LinesOf(sheet, history, files.Staying);

        Assert.Equal([4, 5], lines);
        SampleSheet rest = SampleSheet.Read("sheet.csv", new MemoryStream(SheetEditing.Without(sheet, lines)));
        Assert.Equal(
            [("a", null, "all"), ("#a/2.txt", "p2", "x;\ny")], rest.Rows.Select(row => (row.Path, row.Sample, row.Values.Single())));
    }

    private static SampleFiles Find(SampleHistory history, params NamedSource[] sources) => new(history, sources, files: []);

    private static NamedSource Text(string path, string sample, string hash, bool isBlank = false, bool isInSheet = false) => new(
        new Source([new InputFile(path, path, "1")]),
        new SourceManifest(
            "", [new InputDigest(path, 10, hash)], [new SourceItem(path, null, Fingerprint: isBlank ? 0UL : 1)], [], 1, false),
        [new SpectrumIdentity(path, path[..1], sample, isInSheet ? new SheetRow(1, path, null, sample, []) : null, default)]);
}
