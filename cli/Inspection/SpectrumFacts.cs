using System.Globalization;
using System.Numerics.Tensors;
using TofCloud.Core.Spectra;

namespace TofCloud.Cli.Inspection;

/// <summary>What is known of a spectrum, under the names of the result tables' columns.</summary>
internal static class SpectrumFacts
{
    /// <summary>Each value is a string, an int or a double; null when the file does not say.</summary>
    public static (string Name, object? Value)[] Of(Spectrum spectrum)
    {
        SpectrumInfo info = spectrum.Info;
        ReadOnlySpan<double> mz = spectrum.Mz.Span, intensity = spectrum.Intensity.Span;
        return
        [
            ("format", info.Format),
            ("ms_level", info.MsLevel),
            ("representation", info.Representation == Representation.Profile ? "profile" : "centroid"),
            ("representation_reason", info.RepresentationReason),
            ("axis", spectrum.TimeAxis is null ? "m/z" : mz.IsEmpty ? "flight time" : "m/z and flight time"),
            ("points", spectrum.Length - spectrum.RestoredZeros),
            ("restored_zeros", spectrum.RestoredZeros > 0 ? spectrum.RestoredZeros : null),
            ("points_without_mz", spectrum.LeadIn.IsEmpty ? null : spectrum.LeadIn.Length),
            ("mz_min", mz.IsEmpty ? null : mz[0]),
            ("mz_max", mz.IsEmpty ? null : mz[^1]),
            ("time_first_ns", spectrum.TimeAxis?.FirstNs),
            ("time_step_ns", spectrum.TimeAxis?.StepNs),
            ("intensity_min", intensity.IsEmpty ? null : TensorPrimitives.Min(intensity)),
            ("intensity_max", intensity.IsEmpty ? null : TensorPrimitives.Max(intensity)),
            ("full_scale", info.FullScale),
            ("polarity", info.IsNegativeMode switch { true => "negative", false => "positive", null => null }),
            ("mode", info.IsReflectorMode switch { true => "reflector", false => "linear", null => null }),
            ("truncated", info.IsTruncated ? "yes" : null),
            ("precursor_mz", info.Precursor?.Mz),
            ("precursor_charge", info.Precursor?.Charge),
            ("retention_time_s", info.RetentionTimeSeconds),
            ("title", info.Title),
            ("sample", info.Sample),
            ("plate", info.Plate),
            ("spot", info.Spot),
            ("instrument", info.Instrument),
            ("acquired_at", info.AcquiredAt?.ToString("yyyy-MM-ddTHH:mm:sszzz", CultureInfo.InvariantCulture)),
            ("shots", info.Shots),
        ];
    }
}
