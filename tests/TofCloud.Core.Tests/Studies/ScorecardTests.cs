using TofCloud.Core.Simulation;
using TofCloud.Core.Studies.Scorecards;

namespace TofCloud.Core.Tests.Studies;

public class ScorecardTests
{
    [Theory]
    [InlineData("nothing", false, "")]
    [InlineData("time", true, "drift")]
    [InlineData("last column", true, "plate")]
    [InlineData("last column", false, "plate")]
    [InlineData("first row", true, "plate")]
    [InlineData("first row", false, "drift plate")]
    [InlineData("rows", false, "plate")]
    public void Drift_is_told_from_the_plate_where_the_order_of_spots_allows(string cause, bool isShuffled, string findings)
    {
        var random = new SeededRandom(3);
        SpectrumFigures At(int spot)
        {
            (PlateSpot place, double time) = (new PlateSpot(spot / 12, spot % 12), isShuffled ? random.Uniform() : spot / 96.0);
            double share = cause switch
            {
                "time" => time,
                "last column" => place.Column == 11 ? 1 : 0,
                "first row" => place.Row == 0 ? 1 : 0,
                "rows" => place.Row / 8.0,
                _ => 0,
            };
            return Healthy((400 * share) + (80 * random.Normal())) with { Spot = place, Seconds = 3000 * time };
        }

        Scorecard card = LabJudge.Judge([new LabEvidence([.. Enumerable.Range(0, 96).Select(At)])], [], isAxisTrusted: false)[0];

        Assert.Equal(findings, string.Join(' ', card.FoundKinds));
        Assert.Equal(findings == "drift plate", card.Findings.Any(found => found.Advice.Contains("cannot be told apart")));
    }

    [Fact]
    public void A_laboratory_that_pulls_the_common_axis_does_not_implicate_the_others()
    {
        LabEvidence[] labs = [.. new[] { 700, 720, -1400 }.Select(shift => new LabEvidence([Healthy(shift), Healthy(shift + 10)]))];

        Assert.Equal(["good", "good", "poor"], LabJudge.Judge(labs, [], isAxisTrusted: false).Select(card => card.Verdict));
        Assert.Equal(["check", "check", "poor"], LabJudge.Judge(labs, [], isAxisTrusted: true).Select(card => card.Verdict));
    }

    [Theory]
    [InlineData("B7", 1, 6)]
    [InlineData("0_p24", 15, 23)]
    [InlineData("A01", 0, 0)]
    [InlineData("H", 7, 0)]
    [InlineData("X12Y3", -1, -1)]
    [InlineData("", -1, -1)]
    public void A_spot_is_read_from_its_name(string name, int row, int column) =>
        Assert.Equal(new PlateSpot(row, column), PlateSpot.Parse(name) ?? new PlateSpot(-1, -1));

    private static SpectrumFigures Healthy(double shiftPpm) =>
        new() { ShiftPpm = shiftPpm, LowerShiftPpm = shiftPpm, UpperShiftPpm = shiftPpm, ResolvingPower = 700, Snr = 50 };
}
