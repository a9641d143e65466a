using TofCloud.Core.Spectra;

namespace TofCloud.Core.Calibration;

/// <summary>
/// What standard spots say about the other spots of their plate, or of their laboratory when <paramref name="Plate"/>
/// is null. It works on flight time where it can, because the samples' files may carry another calibration than the standards'.
/// </summary>
internal sealed record PlateLaw(string Lab, string? Plate, MassMap? FromTime, MassMap? FromMz)
{
    /// <summary>Standards beyond this many, spread over the plate, add little.</summary>
    public const int MaxStandards = 5;

    // The two routes to a mass differ by more than this only when the sample was measured with other voltages.
    private const double MaxDisagreement = 0.02;

    public static IEnumerable<PlateLaw> AllOf(IEnumerable<CalibrationInput> standards, CalibrationSettings settings)
    {
        foreach (IGrouping<string, CalibrationInput> lab in standards.GroupBy(standard => standard.Lab, StringComparer.Ordinal))
        {
            PlateLaw LawOf(CalibrationInput spot) => new(
                lab.Key, spot.Plate, spot.OwnLaw(isFromTime: true, settings)?.Map, spot.OwnLaw(isFromTime: false, settings)?.Map);
            PlateLaw[] plates =
            [
                .. lab.GroupBy(standard => standard.Plate, StringComparer.Ordinal)
                    .Select(plate => MedianOf(lab.Key, plate.Key, [.. Spread([.. plate]).Select(LawOf)])),
            ];
            foreach (PlateLaw plate in plates.Where(plate => plate.Plate is not null).Append(MedianOf(lab.Key, null, plates)))
            {
                yield return plate;
            }
        }
    }

    /// <summary>The map from some axis of a spectrum to true m/z. Null when this law cannot speak for that spectrum.</summary>
    /// <param name="placeOf">A peak's place on that axis.</param>
    public MassMap? For(CalibrationInput spectrum, bool isFromTime, Func<Peak, double> placeOf)
    {
        Func<Peak, double>? mzOf = spectrum.HasTime && FromTime is not null ? peak => FromTime.MzAt(peak.TimeNs)
            : spectrum.HasMz && FromMz is not null ? peak => FromMz.MzAt(peak.Mz)
            : null;
        bool Disagrees(double mz, Peak peak) => FromMz is not null && Math.Abs((mz / FromMz.MzAt(peak.Mz)) - 1) > MaxDisagreement;
        if (mzOf is null || (spectrum.HasMz && Disagrees(mzOf(spectrum.Peaks[^1]), spectrum.Peaks[^1])))
        {
            return null;
        }

        Peak[] peaks = [.. spectrum.Peaks.Where(peak => mzOf(peak) > 0 && placeOf(peak) > 0).DistinctBy(placeOf)];
        return MassMap.Through(isFromTime, [.. peaks.Select(placeOf)], [.. peaks.Select(mzOf)]);
    }

    private static IEnumerable<CalibrationInput> Spread(CalibrationInput[] spots)
    {
        int count = Math.Min(spots.Length, MaxStandards);
        return Enumerable.Range(0, count).Select(i => spots[((2 * i) + 1) * spots.Length / (2 * count)]);
    }

    private static PlateLaw MedianOf(string lab, string? plate, PlateLaw[] laws) => new(
        lab,
        plate,
        MassMap.MedianOf([.. laws.Select(law => law.FromTime).OfType<MassMap>()]),
        MassMap.MedianOf([.. laws.Select(law => law.FromMz).OfType<MassMap>()]));
}
