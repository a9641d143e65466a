using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Aligning;
using TofCloud.Pipeline.Processing;

namespace TofCloud.Pipeline.Measuring;

/// <summary>Gives every feature an area in one spectrum, whether a peak was detected there or not.</summary>
internal static class FeatureAreas
{
    /// <param name="axis">Null when the spectrum is empty.</param>
    public static (float[] Areas, bool[] IsDetected) Measure(
        SpectrumResult result, SpectrumAxis? axis, double[] featurePlaces, int[] featureOfPeak, MassRange? range)
    {
        var areas = new float[featurePlaces.Length];
        var isDetected = new bool[featurePlaces.Length];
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

        MeasureUndetected(result, axis, featurePlaces, isDetected, range, areas);
        return (areas, isDetected);
    }

    private static void MeasureUndetected(
        SpectrumResult result, SpectrumAxis axis, double[] featurePlaces, bool[] isDetected, MassRange? range, float[] areas)
    {
        bool hasMasses = !double.IsNaN(result.Header.MzMin);
        var features = new int[areas.Length];
        var places = new double[areas.Length];
        int count = 0;
        for (int feature = 0; feature < areas.Length; feature++)
        {
            if (isDetected[feature])
            {
                continue;
            }

            double place = axis.ToRaw(featurePlaces[feature]);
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
        result.Trace?.MeasureAreas(result.Peaks, places.AsSpan(0, count), measured);
        for (int i = 0; i < count; i++)
        {
            areas[features[i]] = measured[i];
        }
    }
}
