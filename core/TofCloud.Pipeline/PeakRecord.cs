using TofCloud.Pipeline.Tables.Reading;

namespace TofCloud.Pipeline;

/// <summary>A row of the peaks table: one peak of one survey spectrum.</summary>
public sealed class PeakRecord : TableRecord
{
    internal PeakRecord(RowGroup rows, int index)
        : base(rows, index)
    {
    }

    /// <summary>Its spectrum.</summary>
    public string Path => Text("path")!;

    /// <summary>Its laboratory.</summary>
    public string Lab => Text("lab")!;

    /// <summary>Its m/z on the dataset's axis.</summary>
    public double? Mz => Number("mz");

    /// <summary>One standard deviation of <see cref="Mz"/>.</summary>
    public double? MzSigma => Number("mz_sigma");

    /// <summary>Its m/z under the file's own calibration.</summary>
    public double? MzRaw => Number("mz_raw");

    /// <summary>Above the baseline.</summary>
    public double? Height => Number("height");

    /// <summary>Intensity summed over the digitiser's samples.</summary>
    public double? Area => Number("area");

    /// <summary>Full width at half height, in m/z.</summary>
    public double? Fwhm => Number("fwhm");

    /// <summary>Its signal-to-noise ratio.</summary>
    public double? Snr => Number("snr");

    /// <summary>The name of the feature that it belongs to.</summary>
    public string? Feature => Text("feature");
}
