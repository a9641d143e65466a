using System.Numerics.Tensors;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Reading;
using TofCloud.Formats.Streams;

namespace TofCloud.Formats.Points;

/// <summary>Points as a file lists them, on their way to a checked and ordered <see cref="Spectrum"/>.</summary>
internal sealed class PointList : IDisposable
{
    public PooledBuffer<double> AxisList { get; } = new();

    public PooledBuffer<double> IntensityList { get; } = new();

    /// <summary>The m/z values, or the flight times.</summary>
    public Span<double> Axis => AxisList.Span;

    public Span<double> Intensities => IntensityList.Span;

    public int Count => AxisList.Count;

    public List<string> Notes { get; } = [];

    /// <summary>For text, whether its last row lacks a line end. Null for formats that declare their length.</summary>
    public bool? EndsInMidLine { get; set; }

    /// <summary>Known once the points are sorted.</summary>
    public TextExtent? Extent { get; private set; }

    public void Add(double mzOrTime, double intensity)
    {
        if (Count == ReadLimits.Points)
        {
            throw ReadLimits.TooManyPoints();
        }

        AxisList.Add(mzOrTime);
        IntensityList.Add(intensity);
    }

    public void Clear()
    {
        AxisList.Clear();
        IntensityList.Clear();
        Notes.Clear();
    }

    /// <summary>Checks the values and sorts the points along the axis.</summary>
    public void CheckAndSort()
    {
        if (AxisList.Count != IntensityList.Count)
        {
            throw Refusal.Of($"The spectrum has {AxisList.Count} m/z values but {IntensityList.Count} intensities.", ReadFaults.CopyAgain);
        }

        RequireFinite(Axis, "m/z");
        RequireFinite(Intensities, "intensity");
        (double first, double last) = Count == 0 ? default : (Axis[0], Axis[^1]);
        if (PointOrder.Sort(Axis, Intensities))
        {
            Notes.Add("The points were not in rising order and were sorted.");
        }

        if (EndsInMidLine is { } isBroken && Count > 0)
        {
            bool fell = first == Axis[^1] && last == Axis[0];
            Extent = new TextExtent(fell ? first : Axis[0], fell ? last : Axis[^1], IsDense(Axis), isBroken);
        }
    }

    /// <param name="declared">What the file says that the points are.</param>
    public Spectrum ToSpectrum(SpectrumInfo info, Representation? declared, ReadSettings settings)
    {
        CheckAndSort();
        int leadIn = Axis.IsEmpty || Axis[0] > 0 ? 0 : Axis.IndexOfFirstPositive();
        if (leadIn == Count && Count > 1)
        {
            throw Refusal.Of("No point has a positive m/z, so the spectrum has no mass calibration.", "Calibrate it and export it again.");
        }

        Span<double> mz = Axis[leadIn..];
        Span<double> intensity = Intensities[leadIn..];
        (Representation representation, string reason) =
            settings.Representation is { } chosen ? (chosen, RepresentationGuess.SetByUser)
            : declared is { } stated ? RepresentationMark.Check(stated, mz, intensity, info.MsLevel, Notes)
            : RepresentationGuess.Of(mz, intensity, info.MsLevel);

        // Centroids and counted fragment ions add up. In a trace, repeats come from a rounded axis or a doubled row, and their sum
        // would be a spike.
        bool addsUp = representation == Representation.Centroid || info.MsLevel > 1;
        int distinct = PointOrder.MergeRepeats(mz, intensity, addsUp);
        if (distinct < mz.Length)
        {
            Notes.Add(Invariant($"{mz.Length - distinct} points repeated an m/z and were merged into their {(addsUp ? "sum" : "mean")}."));
            RequireFinite(intensity[..distinct], "intensity");
        }

        // Fragment spectra stay sparse: their centroiding works on the recorded points.
        bool isTrace = representation == Representation.Profile && info.MsLevel == 1;
        (double[] Mz, double[] Intensity) points = (isTrace ? DroppedZeros.Restore(mz[..distinct], intensity[..distinct], Notes) : null)
            ?? (Copy(mz[..distinct]), Copy(intensity[..distinct]));
        info = info with { Representation = representation, RepresentationReason = reason, Notes = [.. info.Notes, .. Notes] };
        info = Extent is { } extent ? info with { Extent = extent with { IsDense = extent.IsDense && isTrace } } : info;
        return new Spectrum(points.Mz, points.Intensity, null, info)
        {
            LeadIn = representation == Representation.Profile ? Intensities[..leadIn].ToArray() : default,
            RestoredZeros = points.Mz.Length - distinct,
        };
    }

    public void Dispose()
    {
        AxisList.Dispose();
        IntensityList.Dispose();
    }

    /// <summary>Whether the points would fill a tenth of their range at their usual spacing.</summary>
    private static bool IsDense(ReadOnlySpan<double> axis)
    {
        Span<double> spacings = stackalloc double[9];
        for (int i = 0; i < spacings.Length && axis.Length > 1; i++)
        {
            int at = (int)((long)(axis.Length - 1) * i / spacings.Length);
            spacings[i] = axis[at + 1] - axis[at];
        }

        spacings.Sort();
        return 10 * axis.Length * spacings[spacings.Length / 2] > axis[^1] - axis[0];
    }

    private static double[] Copy(ReadOnlySpan<double> values)
    {
        double[] copy = GC.AllocateUninitializedArray<double>(values.Length);
        values.CopyTo(copy);
        return copy;
    }

    private static void RequireFinite(ReadOnlySpan<double> values, string name)
    {
        if (!values.IsEmpty && !TensorPrimitives.IsFiniteAll(values))
        {
            int at = Array.FindIndex(values.ToArray(), value => !double.IsFinite(value));
            throw Refusal.Of($"The {name} of point {at + 1} is {values[at]}, not a finite number.", "Export the spectrum again.");
        }
    }
}
