using TofCloud.Pipeline.Tables.Reading;

namespace TofCloud.Pipeline;

/// <summary>A row of the labs table: one laboratory.</summary>
public sealed class LabRecord : TableRecord
{
    internal LabRecord(RowGroup rows, int index)
        : base(rows, index)
    {
    }

    /// <summary>The laboratory.</summary>
    public string Name => Text("lab")!;

    /// <summary>How many spectra it has, failed ones included.</summary>
    public int Spectra => (int)Number("spectra")!.Value;

    /// <summary>How many of them could not be used.</summary>
    public int Failed => (int)Number("failed")!.Value;

    /// <summary>The scatter of m/z within it, after alignment.</summary>
    public double? ScatterPpm => Number("scatter_ppm");

    /// <summary><c>good</c>, <c>check</c> or <c>poor</c>; null in the results of a release without scorecards.</summary>
    public string? Verdict => OptionalText("verdict");

    /// <summary>Such as <c>calibration</c> or <c>drift</c>.</summary>
    public IReadOnlyList<string> Findings => Listed("findings");

    /// <summary>What was seen, and what a technician should do.</summary>
    public string? Advice => OptionalText("advice");
}
