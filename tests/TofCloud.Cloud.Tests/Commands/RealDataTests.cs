namespace TofCloud.Cloud.Tests.Commands;

public sealed class RealDataTests
{
    [RealDataTheory]
    [InlineData("klebsiella/*")]
    [InlineData("serum/*")]
    [InlineData("bacteria")]
    public async Task Demo_and_run_give_identical_tables(string inputs)
    {
        using var folder = new TempFolder();

        Tool demo = await Tool.CallAsync("demo", RealData.PathOf(inputs), "--out", folder.PathOf("cloud"), "--csv");
        Tool run = await Tool.CallAsync("run", RealData.PathOf(inputs), "--out", folder.PathOf("local"), "--csv");

        Assert.True((demo.ExitCode, run.ExitCode) == (0, 0), demo.Error + run.Error);
        Study.AssertSameTables(folder.PathOf("local"), folder.PathOf("cloud"));
    }
}
