using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Local;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Pipeline.Tests.Local;

public class ResultFolderTests(SmallStudy study) : IClassFixture<SmallStudy>
{
    [Fact]
    public async Task A_later_run_removes_only_the_results_that_it_outdates()
    {
        using TestRun run = await TestRun.OfAsync([study.Labs[0]]);
        File.WriteAllText(run.PathOf("my notes.csv"), "mine");

        await run.RepeatAsync([study.Labs[0]], new RunRequest(new Settings { Output = new OutputSettings { Report = false } }));

        Assert.Equal(["my notes.csv"], Directory.GetFiles(run.Folder, "*.csv").Select(Path.GetFileName));
        Assert.True(File.Exists(run.PathOf("peaks.parquet")));
    }

    [Fact]
    public async Task A_file_of_the_users_with_the_name_of_a_result_is_moved_aside()
    {
        using var run = new TestRun();
        Directory.CreateDirectory(run.Folder);
        File.WriteAllText(run.PathOf("peaks.csv"), "mine");

        await run.RepeatAsync([study.Labs[0]]);

        Assert.Equal("mine", File.ReadAllText(Assert.Single(run.Outcome.MovedAside)));
        Assert.NotEmpty(run.Table("peaks").Rows);
    }

    [Theory]
    [InlineData("process")]
    [InlineData("measure")]
    [InlineData("write")]
    [InlineData("record")]
    public async Task A_cancelled_run_leaves_the_earlier_result_whole(string step)
    {
        using TestRun run = await TestRun.OfAsync([study.Labs[0]]);
        Dictionary<string, string> Contents() => Directory.GetFiles(run.Folder).ToDictionary(path => path, File.ReadAllText);
        Dictionary<string, string> before = Contents();
        using var cancellation = new CancellationTokenSource();
        var second = new LocalRun(LocalInputs.List(study.Labs[..2]), run.Folder, new RunRequest(TestRun.CsvOnly))
        {
            Progress = progress =>
            {
                if (progress.Step == step && progress.Done > 0)
                {
                    cancellation.Cancel();
                }
            },
        };

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => second.RunAsync(cancellation.Token));

        Assert.Equal(before, Contents());
        string[] kept = Directory.GetFileSystemEntries(run.PathOf(ResultFolder.PrivateName));
        Assert.Equal(["lock", "work.pack"], kept.Select(Path.GetFileName).Order());
    }

    [Fact]
    public async Task A_run_in_which_everything_fails_keeps_the_earlier_result()
    {
        using TestRun run = await TestRun.OfAsync([study.Labs[0]]);
        using var folder = new TempFolder();

        await run.RepeatAsync([folder.Write("lab/bad.mzML", "<mzML><run")]);

        Assert.False(run.Outcome.IsPublished);
        Assert.Equal(SmallStudy.SpectraPerLab, run.Table("spectra").Rows.Count);
    }

    [Fact]
    public async Task A_second_run_reuses_stored_results_and_drops_those_of_inputs_that_are_gone()
    {
        using TestRun run = await TestRun.OfAsync(study.Labs[..2]);
        var stored = new FileInfo(run.PathOf(".tofcloud/work.pack"));
        (long Bytes, DateTime Written) before = (stored.Length, stored.LastWriteTimeUtc);

        await run.RepeatAsync(study.Labs[..2]);
        stored.Refresh();
        Assert.Equal(before, (stored.Length, stored.LastWriteTimeUtc));

        await run.RepeatAsync([study.Labs[0]]);
        stored.Refresh();
        Assert.InRange(stored.Length, 0.4 * before.Bytes, 0.6 * before.Bytes);
    }

    [Fact]
    public async Task A_stored_result_that_was_cut_short_is_made_again()
    {
        using TestRun run = await TestRun.OfAsync([study.Labs[0]]);
        string peaks = File.ReadAllText(run.PathOf("peaks.csv"));
        string stored = run.PathOf(".tofcloud/work.pack");
        File.WriteAllBytes(stored, File.ReadAllBytes(stored)[..^300]);

        await run.RepeatAsync([study.Labs[0]]);

        Assert.Equal(peaks, File.ReadAllText(run.PathOf("peaks.csv")));
    }

    [Fact]
    public void Two_runs_cannot_write_to_one_folder()
    {
        using var folder = new TempFolder();
        using var first = new ResultFolder(folder.Root);

        Assert.Contains("Another run", Assert.Throws<IOException>(() => new ResultFolder(folder.Root)).Message);
    }

    [Fact]
    public void A_kill_at_any_moment_of_the_move_leaves_files_of_one_run_and_a_note_and_loses_nothing()
    {
        const int Moments = 6;
        for (int moment = 1; moment <= Moments; moment++)
        {
            using var folder = new TempFolder();
            string[] names = ["peaks.csv", "run.json", "spectra.csv"];
            void Write(string place, string age) => Array.ForEach(names, name => folder.Write(place + name, $$"""
                { "format_version": 1, "age": "{{age}}", "files": ["peaks.csv", "spectra.csv", "run.json"] }
                """));
            bool IsNew(string path) => File.ReadAllText(path).Contains("new", StringComparison.Ordinal);
            Write("", "old");
            using (var killed = new ResultFolder(folder.Root))
            {
                Write(".tofcloud/staged/", "new");
                int left = moment;
                Assert.Throws<TimeoutException>(() => killed.Publish(() => _ = --left > 0 ? 0 : throw new TimeoutException()));
            }

            Assert.True(File.Exists(folder.PathOf(ResultFolder.IncompleteName)));
            Assert.InRange(names.Select(folder.PathOf).Where(File.Exists).Select(IsNew).Distinct().Count(), 0, 1);

            new ResultFolder(folder.Root).Dispose();

            Assert.Equal(names, Directory.GetFiles(folder.Root).Select(Path.GetFileName).Order());
            Assert.All(Directory.GetFiles(folder.Root), path => Assert.True(IsNew(path)));
        }
    }

    [Fact]
    public void A_run_that_was_killed_while_moving_its_results_in_is_finished_by_the_next()
    {
        using var folder = new TempFolder();
        folder.Write("peaks.csv", "new");
        folder.Write("spectra.csv", "old");
        folder.Write(".tofcloud/staged/spectra.csv", "new");
        folder.Write(".tofcloud/staged/run.json", "new");
        folder.Write(".tofcloud/publishing", "peaks.csv\nspectra.csv\nrun.json\n");

        new ResultFolder(folder.Root).Dispose();

        Assert.Equal(["new", "new", "new"], Directory.GetFiles(folder.Root).Select(File.ReadAllText));
    }

    [Fact]
    public void A_record_cannot_claim_files_outside_its_folder()
    {
        using var folder = new TempFolder();
        folder.Write("out/run.json", """{ "format_version": 1, "files": ["../raw.txt", "peaks.csv"] }""");

        Assert.Equal(["peaks.csv", "run.json"], ResultFolder.FilesIn(folder.PathOf("out")).Select(Path.GetFileName));
    }
}
