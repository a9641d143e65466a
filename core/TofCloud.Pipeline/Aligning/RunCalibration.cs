using TofCloud.Core.Alignment;
using TofCloud.Core.Alignment.Axes;
using TofCloud.Core.Calibration;
using TofCloud.Core.Features;
using TofCloud.Pipeline.Cataloguing;
using TofCloud.Pipeline.Processing;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Pipeline.Aligning;

/// <summary>Finds a run's standards, and fits the way from its aligned axis to true m/z.</summary>
internal static class RunCalibration
{
    /// <summary>One step searches for standard spots, so a larger dataset is searched in this many evenly spread chunks.</summary>
    private const int MostChunksSearched = 100;

    /// <param name="sample">Spectra of every kind that the alignment knows.</param>
    /// <returns>Null when the run has no calibrants.</returns>
    public static async Task<DatasetCalibration?> FitAsync(
        RunContext context, RunModel model, CatalogEntry[] sample, CancellationToken cancellation)
    {
        AlignmentModel alignment = model.Alignment;
        RunRequest request = (await context.PlanAsync(cancellation)).Request;
        if (request.Calibrants is not { Count: > 0 } calibrants)
        {
            return null;
        }

        async Task<IEnumerable<CalibrationInput>> SearchAsync(CatalogEntry[] entries, bool keepSamples)
        {
            var inputs = new CalibrationInput?[entries.Length];
            await StoredSpectra.VisitAsync(
                context,
                entries,
                withTraces: false,
                (i, result) => inputs[i] = result.Peaks.Length > 0
                    && Match(result, calibrants, request.Settings.Calibration) is var match
                    && (keepSamples || match.IsCertain)
                    ? InputOf(entries[i], result, match, alignment.Align(new PeakList(entries[i].Lab, result.Peaks)))
                    : null,
                cancellation);
            return inputs.OfType<CalibrationInput>();
        }

        List<CalibrationInput> spectra = [.. await SearchAsync(sample, keepSamples: true)];

        // A standard spot is one in a hundred, so the sample misses most of them.
        HashSet<string> searched = new(sample.Select(entry => entry.Path), StringComparer.Ordinal);
        Dictionary<(string, string?), int> standards = spectra
            .Where(spectrum => spectrum.Match.IsCertain)
            .CountBy(spectrum => (spectrum.Lab, spectrum.Plate))
            .ToDictionary();
        int chunks = (await context.CatalogAsync(cancellation)).Chunks, turns = Math.Min(chunks, MostChunksSearched);
        for (int turn = 0; turn < turns; turn++)
        {
            CatalogEntry[] entries = await StoredSpectra.EntriesAsync(context, (int)((long)turn * chunks / turns), cancellation);
            bool IsNew(CatalogEntry entry) =>
                entry is { IsSurvey: true, DuplicateOf: null } && model.IsInMainMode(entry) && !searched.Contains(entry.Path);
            foreach (CalibrationInput standard in await SearchAsync(Array.FindAll(entries, IsNew), keepSamples: false))
            {
                (string, string?) plate = (standard.Lab, standard.Plate);
                standards[plate] = standards.GetValueOrDefault(plate) + 1;
                if (standards[plate] <= PlateLaw.MaxStandards)
                {
                    spectra.Add(standard);
                }
            }
        }

        return DatasetCalibration.Fit(spectra, !alignment.IsMassAxis, calibrants, request.Settings.Calibration);
    }

    /// <summary>An empty census on the dataset's axis, which calibrants may have turned from flight time into m/z.</summary>
    public static FeatureCensus NewCensus(RunModel model)
    {
        if (model.Alignment.IsMassAxis || model.Calibration?.Fits is not [{ Map: var map }, ..])
        {
            return new FeatureCensus(model.Alignment);
        }

        double gridStep = model.Alignment.GridStep * Math.Sqrt(map.Mzs[0]) / map.MzOrNs[0];
        var massAxis = new AlignmentModel { IsMassAxis = true, GridStep = gridStep, Settings = model.Alignment.Settings, Groups = [] };
        return new FeatureCensus(massAxis);
    }

    /// <returns>Null when no standard reaches the spectrum.</returns>
    public static SpectrumCalibration? Of(
        DatasetCalibration dataset, CatalogEntry entry, SpectrumResult result, SpectrumAlignment alignment) =>
        dataset.For(InputOf(entry, result, Match(result, dataset.Calibrants, dataset.Settings), alignment));

    private static CalibrantMatch Match(SpectrumResult result, IReadOnlyList<Calibrant> calibrants, CalibrationSettings settings) =>
        CalibrantMatcher.Match(result.Peaks, result.Ions!.Assignment, calibrants, settings);

    private static CalibrationInput InputOf(CatalogEntry entry, SpectrumResult result, CalibrantMatch match, SpectrumAlignment alignment) =>
        new(entry.Path, entry.Lab, result.Header.Info.Plate, alignment.Refitted(result.Peaks), match, alignment.Group, alignment.ToAligned);
}
