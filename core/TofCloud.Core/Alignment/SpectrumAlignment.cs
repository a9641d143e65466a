using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Alignment.Landmarks;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Alignment;

/// <summary>One spectrum's smooth correction, and how well it fits. NaN stands for unknown.</summary>
internal sealed record SpectrumAlignment : IStorable<SpectrumAlignment>
{
    /// <summary>Unaligned, outlier or none.</summary>
    public SpectrumFaults Faults { get; init; }

    /// <summary>Why it is unaligned or an outlier, and what to do.</summary>
    public string? Note { get; init; }

    /// <summary>The straight part of the correction: aligned time = offset + scale x recorded time.</summary>
    public double OffsetNs { get; init; } = double.NaN;

    public double Scale { get; init; } = double.NaN;

    /// <summary>The same for all spectra that shared landmarks tie to one mass scale; -1 when unaligned.</summary>
    public int Group { get; init; } = -1;

    /// <summary>The same for all spectra that were aligned on one set of landmarks, such as a species; -1 when unaligned.</summary>
    public int Kind { get; init; } = -1;

    /// <summary>Whether the model knows its kind not at all, only by a relative, or from few spectra.</summary>
    public bool WantsLandmarks { get; init; }

    /// <inheritdoc cref="AlignmentModel.ListWidthShare"/>
    public double ListWidthShare { get; init; }

    /// <summary>1 for offset and scale, 2 or 3 with curvature, 0 without a correction.</summary>
    public int Degree { get; init; }

    public int Landmarks { get; init; }

    /// <summary>The robust standard deviation of its landmarks about their consensus places, in m/z.</summary>
    public double ResidualPpm { get; init; } = double.NaN;

    /// <summary>The scatter of landmarks when each is left out of the fit.</summary>
    public double HeldOutPpm { get; init; } = double.NaN;

    /// <summary>Whether the file's own axis is m/z rather than ns.</summary>
    public bool IsRawMass { get; init; } = true;

    /// <summary>Whether the dataset's axis is m/z rather than ns.</summary>
    public bool IsAlignedMass { get; init; } = true;

    public Correction Correction { get; init; } = Correction.Identity;

    /// <summary>Null when there is no correction.</summary>
    public ErrorBudget? Errors { get; init; }

    /// <summary>How far the landmarks' mixes of refits move each of the spectrum's peaks. Null where first fits stand.</summary>
    public float[]? MoveWidths { get; init; }

    public static SpectrumAlignment ReadFrom(BinaryReader reader) => new()
    {
        Faults = (SpectrumFaults)reader.ReadInt32(),
        Note = reader.ReadString() is { Length: > 0 } note ? note : null,
        OffsetNs = reader.ReadDouble(),
        Scale = reader.ReadDouble(),
        Group = reader.ReadInt32(),
        Kind = reader.ReadInt32(),
        WantsLandmarks = reader.ReadBoolean(),
        ListWidthShare = reader.ReadDouble(),
        Degree = reader.ReadInt32(),
        Landmarks = reader.ReadInt32(),
        ResidualPpm = reader.ReadDouble(),
        HeldOutPpm = reader.ReadDouble(),
        IsRawMass = reader.ReadBoolean(),
        IsAlignedMass = reader.ReadBoolean(),
        Correction = new Correction(reader.ReadDouble(), reader.ReadDouble(), Polynomial.ReadFrom(reader)),
        Errors = reader.ReadBoolean() ? ErrorBudget.ReadFrom(reader) : null,
        MoveWidths = reader.ReadArray<float>() is { Length: > 0 } moves ? moves : null,
    };

    public void WriteTo(BinaryWriter writer)
    {
        writer.Write((int)Faults);
        writer.Write(Note ?? "");
        writer.Write(OffsetNs);
        writer.Write(Scale);
        writer.Write(Group);
        writer.Write(Kind);
        writer.Write(WantsLandmarks);
        writer.Write(ListWidthShare);
        writer.Write(Degree);
        writer.Write(Landmarks);
        writer.Write(ResidualPpm);
        writer.Write(HeldOutPpm);
        writer.Write(IsRawMass);
        writer.Write(IsAlignedMass);
        writer.Write(Correction.Centre);
        writer.Write(Correction.HalfSpan);
        Correction.Shift.WriteTo(writer);
        writer.Write(Errors is not null);
        Errors?.WriteTo(writer);
        writer.WriteArray<float>(MoveWidths);
    }

    /// <summary>The spectrum's peaks at the places that the correction is applied to, still on the file's own axis.</summary>
    public Peak[] Refitted(Peak[] peaks)
    {
        Peak[] refitted = MoveWidths is null ? peaks : new Peak[peaks.Length];
        for (int i = 0; i < MoveWidths?.Length; i++)
        {
            refitted[i] = Refitted(peaks, i);
        }

        return refitted;
    }

    public Peak Refitted(ReadOnlySpan<Peak> peaks, int index) => peaks[index].MovedBy(MoveWidths?[index] ?? 0);

    /// <summary>Moves the spectrum's peaks, as first fitted and in rising order, onto the dataset's axis.</summary>
    public AlignedPeak[] Apply(ReadOnlySpan<Peak> peaks)
    {
        FlightPeaks own = FlightPeaks.Of(peaks).Widened(ListWidthShare);
        var aligned = new AlignedPeak[peaks.Length];
        Correction correction = Correction;
        int cursor = 0;
        for (int i = 0; i < aligned.Length; i++)
        {
            Peak peak = Refitted(peaks, i);
            double raw = FlightAxis.FromMzOrNs(peak.MzOrNs, own.IsMass);
            if (Errors is null)
            {
                aligned[i] = IsRawMass == IsAlignedMass
                    ? new AlignedPeak(peak.MzOrNs, peak.Sigma, (float)(own.Widths[i] * FlightAxis.DaOrNsPerUnit(raw, IsRawMass)), peak.Snr)
                    : new AlignedPeak(double.NaN, float.NaN, float.NaN, peak.Snr);
                continue;
            }

            double flight = correction.Apply(raw), scale = correction.ScaleAt(raw), width = scale * own.Widths[i];
            MatchedLandmark? landmark = Errors.LandmarkAt(own.Flights[i], ref cursor);
            double sigma = Math.Sqrt(Errors.VarianceOf(landmark, correction.Reduced(raw), scale * own.Sigmas[i], width));
            double place = MzOrNsOf(flight, IsAlignedMass);
            double unit = double.IsNaN(place) ? double.NaN : FlightAxis.DaOrNsPerUnit(flight, IsAlignedMass);
            double toLandmark = MzOrNsOf(flight + (landmark?.Residual ?? double.NaN), IsAlignedMass) - place;
            aligned[i] = new AlignedPeak(place, (float)(sigma * unit), (float)(width * unit), peak.Snr, (float)toLandmark);
        }

        return aligned;
    }

    /// <summary>From the file's own axis to the dataset's.</summary>
    public double ToAligned(double rawPlace) =>
        Errors is null ? Uncorrected(rawPlace) : MzOrNsOf(Correction.Apply(FlightAxis.FromMzOrNs(rawPlace, IsRawMass)), IsAlignedMass);

    /// <summary>From the dataset's axis to the file's own.</summary>
    public double ToRaw(double alignedPlace) =>
        Errors is null
            ? Uncorrected(alignedPlace)
            : MzOrNsOf(Correction.Invert(FlightAxis.FromMzOrNs(alignedPlace, IsAlignedMass)), IsRawMass);

    /// <summary>What arrives before the ions have left has no mass.</summary>
    private static double MzOrNsOf(double flight, bool isMass) => isMass && flight <= 0 ? double.NaN : FlightAxis.ToMzOrNs(flight, isMass);

    private double Uncorrected(double place) => IsRawMass == IsAlignedMass ? place : double.NaN;
}
