using TofCloud.Core.Alignment;
using TofCloud.Core.Calibration;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Cataloguing;
using TofCloud.Pipeline.Processing;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Pipeline.Aligning;

/// <summary>Between one spectrum's own axis and the dataset's: its alignment, then the calibration.</summary>
internal sealed class SpectrumAxis
{
    private readonly SpectrumAlignment alignment;
    private readonly SpectrumCalibration? calibration;

    // Calibrants gave masses to a dataset of flight times, but not to this spectrum.
    private readonly bool isOffAxis;

    private SpectrumAxis(RunModel model, SpectrumAlignment alignment, SpectrumCalibration? calibration)
    {
        (this.alignment, this.calibration) = (alignment, calibration);
        LacksCalibration = model.Calibration is not null && calibration is null;
        isOffAxis = calibration is null && model.HasMasses && !model.Alignment.IsMassAxis;
    }

    public CalibrationSource? Source => calibration?.Source;

    /// <summary>Whether calibrants were given, and did not reach this spectrum.</summary>
    public bool LacksCalibration { get; }

    public static SpectrumAxis Of(RunModel model, CatalogEntry entry, SpectrumResult result, SpectrumAlignment alignment) => new(
        model,
        alignment,
        model.Calibration is { } dataset && model.IsInMainMode(entry) ? RunCalibration.Of(dataset, entry, result, alignment) : null);

    public AlignedPeak[] Apply(ReadOnlySpan<Peak> peaks)
    {
        AlignedPeak[] aligned = alignment.Apply(peaks);
        for (int i = 0; i < aligned.Length && (calibration is not null || isOffAxis); i++)
        {
            float fwhm = peaks[i].Fwhm > 0 ? peaks[i].Fwhm : aligned[i].Fwhm;
            AlignedPeak from = calibration is { IsFromAligned: false }
                ? new AlignedPeak(alignment.Refitted(peaks, i).MzOrNs, peaks[i].Sigma, fwhm, peaks[i].Snr)
                : aligned[i];
            double slope = calibration?.Map.SlopeAt(from.MzOrNs) ?? double.NaN;
            double mz = calibration?.Map.MzAt(from.MzOrNs) ?? double.NaN;
            float toLandmark = (float)(from.ToLandmark * slope);
            aligned[i] = new AlignedPeak(mz, (float)(from.Sigma * slope), (float)(from.Fwhm * slope), from.Snr, toLandmark);
        }

        return aligned;
    }

    public double ToAligned(double rawPlace) => calibration switch
    {
        null => isOffAxis ? double.NaN : alignment.ToAligned(rawPlace),
        _ => calibration.Map.MzAt(calibration.IsFromAligned ? alignment.ToAligned(rawPlace) : rawPlace),
    };

    public double ToRaw(double alignedPlace) => calibration switch
    {
        null => isOffAxis ? double.NaN : alignment.ToRaw(alignedPlace),
        { IsFromAligned: true } => alignment.ToRaw(calibration.Map.MzOrNsAt(alignedPlace)),
        _ => calibration.Map.MzOrNsAt(alignedPlace),
    };
}
