using TofCloud.Pipeline.Local;

namespace TofCloud.Pipeline.Tests.Local;

public sealed class LocalInputsTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Folders_and_archives_are_laboratories_and_loose_files_belong_to_their_folder()
    {
        Make("Köln 2/deep/er/a.txt", "lyon.tar.gz", "oslo/b.txt", "oslo/not named.txt");

        Assert.Equal(["Köln 2/deep/er/a.txt", "lyon/lyon.tar.gz", "oslo/b.txt"], List("Köln 2/", "lyon.tar.gz", "oslo/b.txt"));
    }

    [Fact]
    public void Two_folders_of_one_name_stay_two_laboratories_in_either_order()
    {
        Make("a/data/1.txt", "b/data/2.txt");

        Assert.Equal(["data-2/2.txt", "data/1.txt"], List("a/data", "b/data"));
        Assert.Equal(["data-2/2.txt", "data/1.txt"], List("b/data", "a/data"));
    }

    [Fact]
    public void A_file_named_twice_is_read_once()
    {
        Make("a/1.txt", "a/2.txt");

        Assert.Equal(["a/1.txt", "a/2.txt"], List("a", "a/1.txt", "a"));
    }

    [Fact]
    public void Naming_one_file_of_a_pair_brings_the_other()
    {
        Make("s/fid", "s/acqu", "s/other.txt", "i/x.imzML", "i/x.ibd", "i/y.ibd");

        Assert.Equal(["i/x.ibd", "i/x.imzML", "s/acqu", "s/fid"], List("s/fid", "i/x.imzML"));
    }

    [Fact]
    public void Wildcards_work_in_any_part_of_a_path()
    {
        Make("site-a/1.txt", "site-a/2.csv", "site-b/3.txt", "other/4.txt");

        Assert.Equal(["site-a/1.txt", "site-b/3.txt"], List("site-?/*.txt"));
        Assert.Contains("Nothing matches", Assert.Throws<FileNotFoundException>(() => List("plate*")).Message);
    }

    [Fact]
    public void Results_inside_an_input_are_not_inputs()
    {
        Make("a/1.txt", "a/out/peaks.csv", "a/out/.tofcloud/work/0123");
        folder.Write("a/out/run.json", """{ "format_version": 1, "files": ["peaks.csv"] }""");

        Assert.Equal("a/1.txt", Assert.Single(LocalInputs.List([folder.PathOf("a")], folder.PathOf("a/out"))).Path);
    }

    [Fact]
    public void Links_are_followed_and_a_loop_of_them_ends()
    {
        Make("a/1.txt", "elsewhere/2.txt");
        Directory.CreateSymbolicLink(folder.PathOf("a/linked"), folder.PathOf("elsewhere"));
        Directory.CreateSymbolicLink(folder.PathOf("elsewhere/back"), folder.PathOf("a"));

        Assert.Equal(["a/1.txt", "a/linked/2.txt"], List("a"));
    }

    [Fact]
    public async Task A_link_to_nothing_is_a_failed_row()
    {
        Make("a/readme.md");
        File.CreateSymbolicLink(folder.PathOf("a/1.mzML"), folder.PathOf("gone.mzML"));

        using TestRun run = await TestRun.OfAsync([folder.PathOf("a")]);

        Assert.Contains("cannot be opened", run.Table("spectra").Row("a/1.mzML")["message"]);
    }

    private void Make(params string[] paths) => Array.ForEach(paths, path => folder.Write(path, "x"));

    private string[] List(params string[] inputs) =>
        [.. LocalInputs.List(inputs.Select(folder.PathOf)).Select(file => file.Path).Order(StringComparer.Ordinal)];
}
