using TofCloud.Pipeline.Tables.Reading;

namespace TofCloud.Pipeline;

/// <summary>A row of the features table: one column of the matrix.</summary>
public sealed class FeatureRecord : TableRecord
{
    internal FeatureRecord(RowGroup rows, int index)
        : base(rows, index)
    {
    }

    /// <summary>Such as <c>mz_4964_12</c>.</summary>
    public string Name => Text("feature")!;

    /// <summary>Null when nothing in the dataset has a calibration.</summary>
    public double? Mz => Number("mz");

    /// <summary>The scatter of its peaks' m/z.</summary>
    public double? CvPpm => Number("cv_ppm");

    /// <summary>In how many spectra a peak was detected.</summary>
    public int Spectra => (int)Number("spectra")!.Value;

    /// <summary>In how many laboratories a peak was detected.</summary>
    public int Labs => (int)Number("labs")!.Value;

    /// <summary>1, unless it is a higher charge state of its parent.</summary>
    public int Charge => (int)Number("charge")!.Value;

    /// <summary>The feature whose charge state, multimer or adduct it is.</summary>
    public string? ParentFeature => Text("parent_feature");
}
