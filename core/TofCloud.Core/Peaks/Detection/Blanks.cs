using TofCloud.Core.Peaks.Shapes;

namespace TofCloud.Core.Peaks.Detection;

/// <summary>
/// The threshold lets a chance peak or two through. They do no harm beside real ones, but would make a sample of a blank. So a
/// spectrum must first show that it holds ions at all: by one peak beyond doubt, or by more weak ones than noise gives.
/// </summary>
internal static class Blanks
{
    // An anchor is found in the raw samples, so no error of the baseline can have made it.
    private const float CertainAnchorSnr = 6;
    private const float CertainLineSnr = 10;
    private const int MostChanceLines = 7;

    public static bool CouldBeNoise(List<Anchor> anchors, int lines, float highestSnr) =>
        lines <= MostChanceLines && highestSnr < CertainLineSnr && !anchors.Exists(anchor => anchor.Snr >= CertainAnchorSnr);
}
