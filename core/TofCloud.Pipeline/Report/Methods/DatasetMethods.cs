using TofCloud.Core.Alignment;
using TofCloud.Core.Intensities;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Report.Sampling;
using static TofCloud.Pipeline.Report.Page.Words;

namespace TofCloud.Pipeline.Report.Methods;

/// <summary>What a run did, in sentences for a paper. A step that had nothing to work on is not mentioned.</summary>
internal sealed class DatasetMethods(RunDigest run, bool hasResolvedIsotopes, Citations citations)
{
    private const int MostNamedCalibrants = 12;

    public IEnumerable<string> Sentences()
    {
        Settings settings = run.Settings;
        var spectrum = new SpectrumMethods(citations);
        int empty = run.Summary.Flags.GetValueOrDefault("empty"), used = run.Summary.Spectra - run.Summary.Failed - empty;
        string blanks = empty == 0 ? "" : $"; {Count(empty)} more held no signal";
        string source = run.Summary.Labs.Count > 1 ? $", {Labs(run.Summary.Labs.Count(lab => lab.Failed < lab.Spectra))}" : "";
        return
        [
            $"Spectra (n = {Count(used)}{source}) were processed with TofCloud {Versions.Product}{blanks}.",
            .. spectrum.Published(settings),
            .. run.SurveyCount > run.CentroidedCount ? spectrum.Profiles(settings.Signal) : [],
            .. run.SurveyCount > 0
                ? [.. Remarks(), .. spectrum.Ions(settings.Ionization), Alignment(), .. Stacking(), Calibration(), .. Matrix()]
                : Array.Empty<string>(),
            .. Comparison(),
            .. run.FragmentSpectrumCount > 0 ? spectrum.Fragments(settings.Fragments, run.HasRawFragments) : [],
        ];
    }

    private IEnumerable<string> Remarks()
    {
        if (run.CentroidedCount > 0)
        {
            yield return $"Survey spectra that were already centroided (n = {Count(run.CentroidedCount)}) were taken as peak lists.";
        }

        if (hasResolvedIsotopes)
        {
            yield return $"Where isotopes were resolved, only monoisotopic peaks were kept {citations.Mark(Citations.Averagine)}.";
        }

        if (run.Summary.Flags.GetValueOrDefault("split") is > 0 and int split && run.Settings.Signal.RecoverSplit)
        {
            yield return $"Peaks doubled by trigger jitter were fitted as one in {Spectra(split)}.";
        }

        if (run.Settings.Signal.MassRange is { } range)
        {
            string end = double.IsFinite(range.HighMz) ? $"to {Exact(range.HighMz)}" : "upwards";
            yield return $"Only peaks from m/z {Exact(range.LowMz)} {end} were used.";
        }
    }

    private string Alignment()
    {
        // With a reference run, the settings that count are those in its model.
        AlignmentSettings settings = run.Model.Alignment.Settings;
        if (run.AlignedCount == 0)
        {
            return "Spectra were not aligned.";
        }

        string target = run.Context.Reference is null ? "on their shared peaks" : "to the landmarks of a reference run";
        string which = run.AlignedCount < run.SurveyCount ? $"{Count(run.AlignedCount)} of {Spectra(run.SurveyCount)}" : "spectra";
        string correction = settings.MaxDegree > 1
            ? $"an offset and a scale, and curvature up to degree {Count(settings.MaxDegree)} where cross-validation supported it"
            : "an offset and a scale";
        return settings.Method == AlignmentMethod.Tracy2008
            ? $"In flight time, {which} were aligned {target} by the method of Tracy et al. {citations.Mark(Citations.Alignment)}."
            : $"Extending Tracy et al. {citations.Mark(Citations.Alignment)}, {which} were aligned in flight time {target}, "
                + $"each peak weighted by its precision, with {correction}.";
    }

    private string[] Stacking() => run.AlignedCount > 0 && run.Model.Alignment.Groups.Any(group => group.RefitMixes is not null)
        ? [$"The apex of each common peak was a weighted mean of five fits, "
            + $"with weights chosen on other spectra for least scatter {citations.Mark(Citations.Stacking)}."]
        : [];

    private string Calibration()
    {
        if (run.Model.Calibration is not { Fits.Length: > 0 } calibration || run.CalibratedCount == 0)
        {
            return !run.Model.HasMasses ? "The files had no mass calibration, so peaks are given as flight times."
                : run.Context.Reference is not null && run.AlignedCount > 0 ? "The mass scale is that of the reference run."
                : "The mass scale rests on the calibrations stored in the files.";
        }

        string[] found = [.. calibration.Fits.SelectMany(fit => fit.Landmarks).Select(landmark => Clip(landmark.Calibrant)).Distinct()];
        string[] laws = [.. calibration.Fits.Select(fit => fit.Law.ToString().ToLowerInvariant()).Distinct()];
        bool hasStates = calibration.Fits.Any(fit => fit.Landmarks.Any(landmark => landmark.Charge > 1 || landmark.Multimer > 1));
        string states = hasStates ? ", including their charge states and multimers" : "";
        string calibrants = found.Length > MostNamedCalibrants ? $"{Count(found.Length)} calibrants" : List(found);
        string how = $"with the {List(laws)} {(laws.Length > 1 ? "laws" : "law")} on {calibrants}{states}";
        return run.CalibratedCount == run.SurveyCount
            ? $"Masses were calibrated {how}{(run.Context.Reference is null ? "" : ", in the reference run")}."
            : $"The masses of {Count(run.CalibratedCount)} of {Spectra(run.SurveyCount)} were calibrated {how}; "
                + "the others rest on the calibrations stored in their files.";
    }

    private IEnumerable<string> Matrix()
    {
        MatrixSettings matrix = run.Settings.Matrix;
        string features = Count(run.Summary.Features, "feature", "features");
        string grouping = run.Context.Reference is not null ? $"assigned to the {features} of the reference run"
            : run.Settings.Features.MinShare is { } share
                ? $"grouped into {features}, each found in at least {Exact(100 * share)} % of the spectra"
            : $"grouped into {features}";
        string filling = run.SurveyCount == run.CentroidedCount ? ""
            : run.Model.Measurement == CellMeasurement.JointFit
                ? ", and the areas of all features were fitted jointly to each trace, with its own line shape"
            : ", and where a feature had no detected peak its area was measured from the trace";
        yield return $"Peaks were {grouping}{filling}.";
        yield return matrix.Normalisation switch
        {
            Normalisation.Tic => "Areas were normalised to the total ion current.",
            Normalisation.Median => "Areas were normalised to the median area of each spectrum’s detected features.",
            Normalisation.Pqn => $"Areas were normalised by probabilistic quotients {citations.Mark(Citations.Quotients)}.",
            Normalisation.Response =>
                "Areas were divided by each spectrum’s response, a smooth function of mass fitted to its ratios to the mean spectrum.",
            _ => "Areas were not normalised.",
        };
        if (matrix.CombineReplicates)
        {
            yield return "Replicates of a sample were averaged, without failed acquisitions.";
        }

        if (matrix.CorrectLabEffects && run.Model.LabEffects is { Labs.Count: > 1, Protected: var kept })
        {
            string keeping = kept.Length > 0 ? $", keeping those of {string.Join(" and ", kept.Select(column => column.Name))}" : "";
            yield return $"Laboratory effects in intensity were removed with ComBat {citations.Mark(Citations.ComBat)}{keeping}.";
        }

        if (run.Settings.Output.Preset == Preset.Driams)
        {
            yield return $"Separately, raw spectra were binned by the DRIAMS recipe {citations.Mark(Citations.Driams)}.";
        }

        if (run.Summary.ScatterAfterPpm is { } after)
        {
            string before = run.AlignedCount > 0 && run.Summary.ScatterBeforePpm is { } known
                ? $", against {Ppm(known)} ppm before alignment"
                : "";
            yield return $"The median standard deviation of m/z over the {Count(run.Summary.KeyFeatures)} strongest common features "
                + $"was {Ppm(after)} ppm{before}.";
        }
    }

    private IEnumerable<string> Comparison()
    {
        if (run.Summary.Comparison is { Contrasts: [_, ..] } comparison)
        {
            IReadOnlyList<string> covariates = run.Settings.Comparison.Covariates;
            IReadOnlyList<string> others = run.Summary.Labs.Count > 1 ? ["laboratory", .. covariates] : covariates;
            yield return $"Replicates were averaged, and the log₂ intensities of {Count(comparison.Samples)} samples were compared by "
                + $"{Clip(comparison.Column)} in a linear model{(others.Count > 0 ? $" that allowed for {List(others)}" : "")}, with "
                + $"moderated t tests {citations.Mark(Citations.Moderation)} and the false discovery rate of Benjamini and Hochberg.";
        }
    }
}
