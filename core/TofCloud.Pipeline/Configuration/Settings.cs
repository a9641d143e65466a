using System.ComponentModel;
using System.Text.Json.Serialization;
using TofCloud.Core.Alignment;
using TofCloud.Core.Calibration;
using TofCloud.Core.Features;
using TofCloud.Core.Fragments;
using TofCloud.Core.Intensities;
using TofCloud.Core.Ionization;
using TofCloud.Core.Peaks.Settings;
using TofCloud.Core.Studies.Differences;
using TofCloud.Formats.Reading;

namespace TofCloud.Pipeline.Configuration;

/// <summary>Everything that a user can set. Nothing has to be.</summary>
public sealed record Settings
{
    /// <summary>The paper whose chain these settings start from; see <see cref="WithPaper"/>.</summary>
    [Description("Runs one paper's whole chain as published: \"2004\", \"2006\", \"2008\", \"2010\" or \"msms\". "
        + "Settings that are given beside it override parts of the chain.")]
    [JsonInclude]
    public Paper? Paper { get; internal init; }

    /// <summary>How files are read.</summary>
    public ReadSettings Reading { get; init; } = new();

    /// <summary>How the peaks of a survey spectrum are found.</summary>
    public SignalSettings Signal { get; init; } = new();

    /// <summary>How charge states, multimers and adducts are found.</summary>
    public IonizationSettings Ionization { get; init; } = new();

    /// <summary>How MS/MS spectra are centroided and deisotoped.</summary>
    public FragmentSettings Fragments { get; init; } = new();

    /// <summary>How spectra are aligned.</summary>
    public AlignmentSettings Alignment { get; init; } = new();

    /// <summary>How calibrants are used.</summary>
    public CalibrationSettings Calibration { get; init; } = new();

    /// <summary>Which peaks get a column.</summary>
    public FeatureSettings Features { get; init; } = new();

    /// <summary>How ions become molecules.</summary>
    public MoleculeSettings Molecules { get; init; } = new();

    /// <summary>How intensities are normalised and combined.</summary>
    public MatrixSettings Matrix { get; init; } = new();

    /// <summary>Which samples are compared.</summary>
    public ComparisonSettings Comparison { get; init; } = new();

    /// <summary>Which files are written.</summary>
    public OutputSettings Output { get; init; } = new();

    /// <summary>These settings with a paper's whole chain, in place of any earlier paper's. Change parts of it afterwards.</summary>
    /// <param name="paper">Null to return to the default methods.</param>
    public Settings WithPaper(Paper? paper) => SettingsFile.WithPaper(this, paper);

    /// <summary>Only what bears on processing one spectrum, so that changing the rest reuses stored results.</summary>
    internal Settings PerSpectrum() => new()
    {
        Reading = Reading,
        Signal = Signal,
        Ionization = Ionization,
        Fragments = Fragments,
        Output = new OutputSettings { Preset = Output.Preset, Stages = Output.Stages },
    };
}
