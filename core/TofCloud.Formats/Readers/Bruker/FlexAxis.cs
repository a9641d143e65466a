using TofCloud.Core.Numerics;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Points;
using TofCloud.Formats.Reading;

namespace TofCloud.Formats.Readers.Bruker;

/// <summary>The masses of a flex record's samples.</summary>
/// <param name="First">The first sample that has a positive m/z.</param>
/// <param name="Mz">From that sample on, for as long as the calibration rises.</param>
internal sealed record FlexAxis(int First, ReadOnlyMemory<double> Mz)
{
    // The spots of a plate share one calibration and are read one after another, so they can share one axis.
    [ThreadStatic]
    private static (Definition Definition, FlexAxis Axis)? latest;

    public static FlexAxis Of(TimeAxis clock, int samples, FlexCalibration calibration, HighPrecisionCorrection? correction)
    {
        Definition definition = new(clock, samples, calibration, correction);
        if (latest?.Definition != definition)
        {
            latest = (definition, Compute(definition));
        }

        return latest.Value.Axis;
    }

    private static FlexAxis Compute(Definition definition)
    {
        double[] all = GC.AllocateUninitializedArray<double>(definition.Samples);
        definition.Calibration.Fill(definition.Clock, all);
        int first = ((ReadOnlySpan<double>)all).IndexOfFirstPositive();
        Memory<double> mz = all.AsMemory(first, Rising.LengthOf(all.AsSpan(first)));
        definition.Correction?.Apply(mz.Span);
        bool hasMasses = !mz.IsEmpty && mz.Span[0] > 0 && double.IsFinite(mz.Span[^1]);
        if (all.Length > 0 && (!hasMasses || (definition.Correction is not null && !Rising.Throughout(mz.Span))))
        {
            throw Refusal.Of(
                "The calibration constants give no rising, positive masses.", "Recalibrate the spectrum, or export it as mzML.");
        }

        return new FlexAxis(first, mz);
    }

    private sealed record Definition(TimeAxis Clock, int Samples, FlexCalibration Calibration, HighPrecisionCorrection? Correction);
}
