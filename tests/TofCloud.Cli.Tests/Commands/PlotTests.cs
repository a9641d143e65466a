namespace TofCloud.Cli.Tests.Commands;

public sealed class PlotTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly string input;

    public PlotTests() => input = folder.Write(
        "run.mgf",
        "BEGIN IONS\nTITLE=first\nPEPMASS=500.25\n175.119 900\n304.161 700\nEND IONS\n"
        + "BEGIN IONS\nTITLE=second\nPEPMASS=611.5\n147.113 800\n260.197 600\n389.24 50\nEND IONS\n");

    [Fact]
    public async Task The_first_spectrum_is_drawn_and_the_user_is_told_of_the_others()
    {
        string page = folder.PathOf("new/plot.html");

        Tool call = await Tool.CallAsync("inspect", input, "--plot", page);

        Assert.Equal(0, call.ExitCode);
        Assert.Contains("first of 2 spectra; choose another with --spectrum", call.Error, StringComparison.Ordinal);
        Assert.Contains("2 fragments of the precursor at m/z 500.250", File.ReadAllText(page), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Another_is_chosen_by_the_end_of_its_path()
    {
        Tool call = await Tool.CallAsync("inspect", input, "--spectrum", "index=1", "--plot", folder.PathOf("plot.html"));

        Assert.DoesNotContain("first", call.Output + call.Error, StringComparison.Ordinal);
        string page = File.ReadAllText(folder.PathOf("plot.html"));
        Assert.Contains("3 fragments of the precursor at m/z 611.500", page, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_choice_that_matches_nothing_writes_nothing()
    {
        Tool call = await Tool.CallAsync("inspect", input, "--spectrum", "third", "--plot", folder.PathOf("plot.html"));

        Assert.Equal(1, call.ExitCode);
        Assert.Contains("whose path ends in 'third'", call.Error, StringComparison.Ordinal);
        Assert.False(File.Exists(folder.PathOf("plot.html")));
    }

    [Fact]
    public async Task A_raw_file_cannot_be_overwritten()
    {
        Tool call = await Tool.CallAsync("inspect", input, "--plot", input);

        Assert.Equal(2, call.ExitCode);
        Assert.Contains("ends in .html", call.Error, StringComparison.Ordinal);
        Assert.StartsWith("BEGIN IONS", File.ReadAllText(input), StringComparison.Ordinal);
    }

    public void Dispose() => folder.Dispose();
}
