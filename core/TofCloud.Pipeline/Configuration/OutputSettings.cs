using System.ComponentModel;
using TofCloud.Core.Peaks;

namespace TofCloud.Pipeline.Configuration;

/// <summary>A fixed, published recipe for a further table.</summary>
public enum Preset
{
    /// <summary>No further table.</summary>
    None,

    /// <summary>The 6,000 bins of Weis et al. (2022).</summary>
    Driams,
}

/// <summary>Which files are written.</summary>
public sealed record OutputSettings
{
    /// <summary>Write every table as CSV too, beside Parquet.</summary>
    [Description("Write every table as CSV too, beside Parquet.")]
    public bool Csv { get; init; }

    /// <summary>Write report.html.</summary>
    [Description("Write report.html.")]
    public bool Report { get; init; } = true;

    /// <summary>Write the processed spectra and their peak lists as indexed mzML, on the aligned axis.</summary>
    [Description("Write the processed spectra and their peak lists as indexed mzML, on the aligned axis.")]
    public bool Mzml { get; init; }

    /// <summary>Write each profile spectrum at these stages of its processing as mzML, on the aligned axis.</summary>
    [Description("Write each profile spectrum at these stages as mzML, on the aligned axis: "
        + "a list of \"raw\", \"conditioned\", \"resampled\" and \"deconvolved\".")]
    public IReadOnlyList<SpectrumStage> Stages { get; init; } = [];

    /// <summary>Also write the table of a fixed, published recipe.</summary>
    [Description("Also write the table of a fixed, published recipe: driams gives 6,000 bins of 3 Da from 2 to 20 kDa.")]
    public Preset Preset { get; init; }
}
