using TofCloud.Core.Numerics;

namespace TofCloud.Core.Calibration;

/// <summary>Where a spectrum's mass scale comes from.</summary>
internal enum CalibrationSource
{
    /// <summary>The calibrants, in this spectrum or in those that it is aligned with.</summary>
    Internal,

    /// <summary>Standard spots of the plate or laboratory.</summary>
    External,
}

/// <param name="IsFromAligned">Whether the map starts from the dataset's axis, and not from the file's own.</param>
internal sealed record SpectrumCalibration(MassMap Map, bool IsFromAligned, CalibrationSource Source);

/// <summary>The one law of spectra that alignment has put on one scale.</summary>
internal sealed record GroupLaw(int Group, MassMap Map, CalibrationSource Source);

/// <summary>
/// A dataset's way to true m/z. Aligned spectra share one law, because a law per plate would undo the alignment and
/// split features: each plate's standards give an estimate of that law, and their median is used.
/// </summary>
/// <param name="Fits">Every law that was fitted to calibrants, for the record.</param>
/// <param name="Missing">When no spectrum matched: the calibrants that even the best attempt had no peak for.</param>
internal sealed record DatasetCalibration(
    Calibrant[] Calibrants, CalibrationSettings Settings, GroupLaw[] Groups, PlateLaw[] Plates, StandardFit[] Fits, string[] Missing)
{
    /// <summary>The laboratories with spectra that no standard reaches, when some others are calibrated.</summary>
    public string[] UnreachedLabs { get; init; } = [];

    // A spectrum whose own calibrants lie further than this from their masses was aligned wrongly.
    private const double MaxErrorInWidths = 0.5;
    private const double MinShareOfGroup = 0.25;

    /// <param name="spectra">A sample of the dataset, and its standards.</param>
    /// <param name="isAlignedTime">Whether the dataset's axis is flight time.</param>
    public static DatasetCalibration Fit(
        IReadOnlyList<CalibrationInput> spectra, bool isAlignedTime, IReadOnlyList<Calibrant> calibrants, CalibrationSettings settings)
    {
        // Among many samples a few match by chance. A real match is overwhelming, or shared by the spectra that resemble it.
        HashSet<int> groupsOfStandards =
        [
            .. spectra.GroupBy(spectrum => spectrum.Group)
                .Where(group => group.Count(spectrum => spectrum.Match.IsCertain) >= MinShareOfGroup * group.Count())
                .Select(group => group.Key),
        ];
        bool IsStandard(CalibrationInput spectrum) => spectrum.Match.IsOverwhelming
            || (spectrum.Match.IsCertain && (spectrum.Group < 0 || groupsOfStandards.Contains(spectrum.Group)));
        CalibrationInput[] standards = [.. spectra.Where(IsStandard)];
        StandardFit[] fits =
        [
            .. standards.Where(standard => standard.Group >= 0).GroupBy(standard => standard.Group).OrderBy(group => group.Key)
                .Select(group => StandardFit.Of([.. group], isAlignedTime, calibrants, settings))
                .Concat(standards.Where(standard => standard.Group < 0)
                    .Select(standard => StandardFit.Of([standard], !standard.HasMz, calibrants, settings)))
                .OfType<StandardFit>(),
        ];
        CalibrantIon[] bestAttempt = spectra.MaxBy(spectrum => spectrum.Match.Odds)?.Match.Ions ?? [];
        IEnumerable<Calibrant> unseen = calibrants.Where((_, index) => !bestAttempt.Any(ion => ion.Calibrant == index));
        string[] missing = fits.Length > 0 ? [] : [.. unseen.Select(calibrant => calibrant.Name)];
        var calibration = new DatasetCalibration([.. calibrants], settings, [], [.. PlateLaw.AllOf(standards, settings)], fits, missing);

        GroupLaw? LawOf(IGrouping<int, CalibrationInput> group) =>
            Array.Find(fits, fit => fit.Group == group.Key) is { } fit ? new GroupLaw(group.Key, fit.Map, CalibrationSource.Internal)
            : calibration.Transfer([.. group], isAlignedTime) is { } map ? new GroupLaw(group.Key, map, CalibrationSource.External)
            : null;

        IEnumerable<IGrouping<int, CalibrationInput>> groups =
            spectra.Where(spectrum => spectrum.Group >= 0).GroupBy(spectrum => spectrum.Group).OrderBy(group => group.Key);
        calibration = calibration with { Groups = [.. groups.Select(LawOf).OfType<GroupLaw>()] };
        IEnumerable<CalibrationInput> unreached = spectra.Where(spectrum => calibration.For(spectrum) is null);
        return calibration with { UnreachedLabs = [.. unreached.Select(spectrum => spectrum.Lab).Distinct()] };
    }

    /// <summary>Null when the spectrum keeps the scale that it has.</summary>
    public SpectrumCalibration? For(CalibrationInput spectrum)
    {
        GroupLaw? shared = Array.Find(Groups, law => law.Group == spectrum.Group);
        if (shared is not null && !(spectrum.Match.IsOverwhelming && Contradicts(spectrum, shared.Map)))
        {
            return new SpectrumCalibration(shared.Map, IsFromAligned: true, shared.Source);
        }

        // An aligned spectrum does not leave a group that has no law, or its ions would become features of their own.
        if (shared is null && spectrum.Group >= 0)
        {
            return null;
        }

        if (spectrum.OwnLaw(!spectrum.HasMz, Settings) is { } own)
        {
            return new SpectrumCalibration(own.Map, IsFromAligned: false, CalibrationSource.Internal);
        }

        return PlateOf(spectrum)?.For(spectrum, !spectrum.HasMz, peak => peak.MzOrNs) is { } map
            ? new SpectrumCalibration(map, IsFromAligned: false, CalibrationSource.External)
            : null;
    }

    private static bool Contradicts(CalibrationInput spectrum, MassMap map) => spectrum.Match.Ions
        .Select(ion => spectrum.PointOf(ion, peak => spectrum.ToAligned(peak.MzOrNs)))
        .Select(point => Math.Abs((map.MzAt(point.MzOrNs) / point.Mz) - 1) / point.RelativeFwhm)
        .MedianOfFinite() > MaxErrorInWidths;

    private PlateLaw? PlateOf(CalibrationInput spectrum) =>
        Array.Find(Plates, law => law.Lab == spectrum.Lab && law.Plate == spectrum.Plate)
        ?? Array.Find(Plates, law => law.Lab == spectrum.Lab && law.Plate is null);

    // A spectrum with standards on its own plate is the better witness, so the others count only when there is none.
    private MassMap? Transfer(CalibrationInput[] aligned, bool isAlignedTime)
    {
        ILookup<bool, MassMap> byOwnPlate =
            (from spectrum in aligned
             let law = PlateOf(spectrum)
             let map = law?.For(spectrum, isAlignedTime, peak => spectrum.ToAligned(peak.MzOrNs))
             where map is not null
             select (IsOwnPlate: law.Plate == spectrum.Plate, Map: map)).ToLookup(witness => witness.IsOwnPlate, witness => witness.Map);
        return MassMap.MedianOf([.. byOwnPlate[byOwnPlate.Contains(true)]]);
    }
}
