using TofCloud.Pipeline.Tables.Reading;

namespace TofCloud.Pipeline;

/// <summary>A row of the spectra table: what became of one input spectrum.</summary>
public sealed class SpectrumRecord : TableRecord
{
    internal SpectrumRecord(RowGroup rows, int index)
        : base(rows, index)
    {
    }

    /// <summary>Its key in every table: <c>lab/relative/path</c>.</summary>
    public string Path => Text("path")!;

    /// <summary>Its laboratory.</summary>
    public string Lab => Text("lab")!;

    /// <summary>The sheet's name for its sample, else the file's own, else the file's name.</summary>
    public string Sample => Text("sample")!;

    /// <summary><c>ok</c>, <c>flagged</c> or <c>failed</c>.</summary>
    public string Status => Text("status")!;

    /// <summary>Such as <c>saturated</c> or <c>unaligned</c>.</summary>
    public IReadOnlyList<string> Flags => Listed("flags");

    /// <summary>The cause of a failure or a flag, and what to do.</summary>
    public string? Message => Text("message");

    /// <summary>How many peaks or fragments it has.</summary>
    public int? Peaks => (int?)Number("peaks");

    /// <summary>How far its middle peak was moved.</summary>
    public double? ShiftPpm => Number("shift_ppm");
}
