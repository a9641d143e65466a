using TofCloud.Core.Features;
using TofCloud.Core.Intensities;
using TofCloud.Core.Numerics;
using TofCloud.Core.Peaks.Conditioning;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Aligning;
using TofCloud.Pipeline.Processing;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Pipeline.Measuring;

/// <summary>Gives every feature an area in one spectrum, whether a peak was detected there or not.</summary>
internal static class FeatureAreas
{
    /// <param name="axis">Null when the spectrum is empty.</param>
    /// <param name="columns">The features of its own polarity and mode. It says nothing about the others.</param>
    public static (float[] Areas, bool[] IsDetected) Measure(
        SpectrumResult result, SpectrumAxis? axis, RunModel model, int[] columns, int[] featureOfPeak, MassRange? range)
    {
        var areas = new float[model.FeatureNames.Length];
        var isDetected = new bool[areas.Length];
        areas.AsSpan().Fill(float.NaN);
        if (axis is null)
        {
            return (areas, isDetected);
        }

        for (int peak = 0; peak < featureOfPeak.Length; peak++)
        {
            if (featureOfPeak[peak] is >= 0 and int feature)
            {
                areas[feature] = result.Peaks[peak].Area;
                isDetected[feature] = true;
            }
        }

        MeasureTrace(result, axis, model, columns, isDetected, range, areas);
        return (areas, isDetected);
    }

    private static void MeasureTrace(
        SpectrumResult result, SpectrumAxis axis, RunModel model, int[] columns, bool[] isDetected, MassRange? range, float[] areas)
    {
        bool isJoint = model.Measurement == CellMeasurement.JointFit && result.Trace is not null;
        bool hasMasses = !double.IsNaN(result.Header.MzMin);
        var features = new int[areas.Length];
        var places = new double[areas.Length];
        int count = 0;
        foreach (int feature in columns)
        {
            if (isDetected[feature] && !isJoint)
            {
                continue;
            }

            double place = axis.ToRaw(model.Features.MzOrNs[feature]);
            bool isRecorded = place >= result.Header.MzMin && place <= result.Header.MzMax;
            bool isCovered = !hasMasses || (isRecorded && range?.Contains(place) != false);
            if (isCovered && place > (count == 0 ? 0 : places[count - 1]))
            {
                features[count] = feature;
                places[count++] = place;
            }
        }

        // A centroided list has no trace. Between its first and last peak, no peak means no signal.
        var measured = new float[count];
        if (isJoint)
        {
            double broadening = BroadeningOf(result.Trace!, axis, model.Features, features.AsSpan(0, count), places);
            JointAreas.Measure(result.Trace!, places.AsSpan(0, count), broadening, measured);
        }
        else if (result.Trace is { } trace)
        {
            ResidualAreas.Measure(trace, result.Peaks, places.AsSpan(0, count), measured);
        }

        // A peak at the very edge of what can be measured keeps its own area.
        for (int i = 0; i < count; i++)
        {
            areas[features[i]] = float.IsNaN(measured[i]) ? areas[features[i]] : measured[i];
        }
    }

    /// <summary>The median ratio of the broadest instrument's peak width to this spectrum's.</summary>
    private static double BroadeningOf(Trace trace, SpectrumAxis axis, FeatureSet columns, ReadOnlySpan<int> features, double[] rawPlaces)
    {
        const int MostCompared = 32;
        List<double> ratios = [];
        for (int i = 0; i < features.Length; i += 1 + (features.Length / MostCompared))
        {
            double broadest = (columns.BroadestFwhms ?? columns.Fwhms)[features[i]];
            ratios.Add(broadest / Math.Abs(axis.ToAligned(rawPlaces[i] + trace.FwhmAt(rawPlaces[i])) - columns.MzOrNs[features[i]]));
        }

        return Robust.MedianOfFinite(ratios);
    }
}
