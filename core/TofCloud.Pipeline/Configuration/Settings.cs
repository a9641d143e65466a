using TofCloud.Core.Alignment;
using TofCloud.Core.Calibration;
using TofCloud.Core.Features;
using TofCloud.Core.Fragments;
using TofCloud.Core.Intensities;
using TofCloud.Core.Ionization;
using TofCloud.Core.Peaks.Settings;
using TofCloud.Formats.Reading;

namespace TofCloud.Pipeline.Configuration;

/// <summary>Everything that a user can set. Nothing has to be.</summary>
internal sealed record Settings
{
    public ReadSettings Reading { get; init; } = new();

    public SignalSettings Signal { get; init; } = new();

    public IonizationSettings Ionization { get; init; } = new();

    public FragmentSettings Fragments { get; init; } = new();

    public AlignmentSettings Alignment { get; init; } = new();

    public CalibrationSettings Calibration { get; init; } = new();

    public FeatureSettings Features { get; init; } = new();

    public MoleculeSettings Molecules { get; init; } = new();

    public MatrixSettings Matrix { get; init; } = new();

    public OutputSettings Output { get; init; } = new();

    /// <summary>Only what bears on processing one spectrum, so that changing the rest reuses stored results.</summary>
    public Settings PerSpectrum() => new()
    {
        Reading = Reading,
        Signal = Signal,
        Ionization = Ionization,
        Fragments = Fragments,
        Output = new OutputSettings { Preset = Output.Preset },
    };
}
