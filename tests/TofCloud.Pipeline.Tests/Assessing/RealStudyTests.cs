namespace TofCloud.Pipeline.Tests.Assessing;

public class RealStudyTests
{
    [RealDataFact]
    public async Task The_klebsiella_site_that_is_off_in_both_directions_is_named()
    {
        using TestRun run = await TestRun.OfAsync(Directory.GetDirectories(RealData.PathOf("klebsiella")));

        Assert.Equal(["calibration", "", ""], run.Table("labs").Rows.Select(lab => lab["findings"]));
    }
}
