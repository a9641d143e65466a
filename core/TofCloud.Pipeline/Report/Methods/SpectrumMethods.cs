using TofCloud.Core.Fragments;
using TofCloud.Core.Ionization;
using TofCloud.Core.Peaks.Settings;
using TofCloud.Pipeline.Configuration;
using static TofCloud.Pipeline.Report.Page.Words;

namespace TofCloud.Pipeline.Report.Methods;

/// <summary>What was done to each spectrum, in sentences for a paper.</summary>
internal sealed class SpectrumMethods(Citations citations)
{
    public IEnumerable<string> Published(Settings settings)
    {
        if (settings.Paper is { } paper)
        {
            (string name, string citation) =
                paper == Paper.Conditioning2004 ? ("Malyarenko et al. (2004)", Citations.Conditioning)
                : paper == Paper.Resampling2006 ? ("Malyarenko et al. (2006)", Citations.Resampling)
                : paper == Paper.Alignment2008 ? ("Tracy et al. (2008)", Citations.Alignment)
                : paper == Paper.Ionization2010 ? ("Malyarenko et al. (2010)", Citations.Ionization)
                : ("recursive centroiding and case-wise deisotoping", Citations.Centroiding);
            string[] changed = [.. SettingsFile.DeparturesFromPaper(settings)];
            string but = changed.Length > 0 ? $", except for the {(changed.Length > 1 ? "settings" : "setting")} {List(changed)}" : "";
            yield return $"Processing followed the published chain of {name} {citations.Mark(citation)}{but}.";
        }
    }

    public IEnumerable<string> Profiles(SignalSettings signal)
    {
        if (signal.CorrectOverload)
        {
            yield return $"Records were checked for clipping and detector ringing, "
                + $"which were corrected or masked {citations.Mark(Citations.Conditioning)}.";
        }

        yield return $"Each record was resampled to a constant number of points per peak width {citations.Mark(Citations.Resampling)}, "
            + $"and {BaselineOf(signal.Baseline)}.";
        yield return LearningOf(signal);
        string fit = signal.Fit == FitMethod.Joint
            ? "fitted jointly with their neighbours by weighted least squares"
            : $"fitted in a sliding window {citations.Mark(Citations.Alignment)}";
        string threshold = signal.MinimumSnr is { } snr
            ? $"those with a signal-to-noise ratio of at least {Exact(snr)} were kept"
            : "the threshold was set so that pure noise would give less than one peak per record";
        yield return $"Peaks were proposed by {FilterOf(signal.Filter)} and {fit}, which gave each an uncertainty; {threshold}.";
    }

    public IEnumerable<string> Ions(IonizationSettings ions)
    {
        if (ions.Method == IonizationMethod.None)
        {
            yield break;
        }

        bool isByLikelihood = ions.Method == IonizationMethod.Likelihood;
        string?[] kinds =
        [
            ions.MaxCharge > 1 ? $"charge states up to {Count(ions.MaxCharge)}" : null,
            ions.MaxMultimer > 1 ? $"multimers up to {Count(ions.MaxMultimer)}" : null,
            isByLikelihood && ions.Clusters ? "mixed clusters" : null,
            isByLikelihood && (ions.Adducts || ions.ExtraAdducts.Count > 0) ? "adducts" : null,
        ];
        if (kinds.Any(kind => kind is not null))
        {
            string method = isByLikelihood
                ? $"by their likelihood against chance (probability at least {Exact(ions.MinProbability)}), extending"
                : "by the rules of";
            string delay = ions.DelayNs is not { } ns ? "estimated from the peaks where they allowed it"
                : ions.LateDelayNs is { } late ? $"set to {Exact(ns)} ns, and to {Exact(late)} ns after {Exact(ions.LateAfterNs)} ns"
                : $"set to {Exact(ns)} ns";
            yield return $"In each spectrum, {List([.. kinds.OfType<string>()])} were assigned {method} "
                + $"Malyarenko et al. {citations.Mark(Citations.Ionization)}, with the time-zero error {delay}.";
        }
    }

    /// <param name="hasRawPoints">False when every MS/MS spectrum was a list of peaks already.</param>
    public IEnumerable<string> Fragments(FragmentSettings fragments, bool hasRawPoints)
    {
        if (hasRawPoints)
        {
            string width = fragments is { WidthPpm: null, WidthDa: null }
                ? "learned from each file"
                : $"of {Exact(fragments.WidthPpm ?? 0)} ppm plus {Exact(fragments.WidthDa ?? 0)} Da";
            string method = fragments.Centroiding == CentroidingMethod.Published
                ? $"merging points by distance {citations.Mark(Citations.Centroiding)}"
                : "merging points between valleys";
            yield return $"Raw MS/MS spectra were centroided by {method}, with a peak width {width}.";
        }

        string charge = fragments.MaximumCharge is { } most ? $"up to {Count(most)} or the precursor’s" : "up to the precursor’s";
        string tolerance = fragments.IsotopeTolerance is { } given ? $" within {given}" : "";
        yield return fragments.Deisotoping switch
        {
            DeisotopingMethod.Averagine => $"Fragments were deisotoped against averagine intensities "
                + $"{citations.Mark(Citations.Averagine)}{tolerance}, for charges {charge}.",
            DeisotopingMethod.CaseWise =>
                $"Fragments were deisotoped case by case {citations.Mark(Citations.Centroiding)}{tolerance}, for charges {charge}.",
            _ => "Fragments were not deisotoped.",
        };
        if (fragments.MinimumCounts is { } counts)
        {
            yield return $"Fragments of fewer than {Count(counts)} ions were dropped.";
        }
    }

    private static string LearningOf(SignalSettings signal)
    {
        NoiseSettings noise = signal.Noise;
        (string What, string? Pinned)[] parts =
        [
            ("peak width", (signal.FwhmNs, signal.ResolvingPower) switch
            {
                ({ } ns, { } power) => $"{Exact(ns)} ns (a resolving power of {Exact(power)} in files without flight times)",
                ({ } ns, null) => $"{Exact(ns)} ns in files with flight times",
                (null, { } power) => $"a resolving power of {Exact(power)}",
                _ => null,
            }),
            ("line shape", signal.LineShape switch
            {
                LineShapeName.GaussianLorentzian => "a Gaussian rise with a Lorentzian fall",
                LineShapeName.LorentzianGaussian => "a Lorentzian rise with a Gaussian fall",
                { } shape => $"a {shape}",
                null => null,
            }),
            ("noise level", noise.Level is { } level ? Exact(level) : null),
        ];
        string[] learned = [.. parts.Where(part => part.Pinned is null).Select(part => part.What)];
        string[] pinned =
        [
            .. parts.Append((What: "noise correlation", Pinned: noise.Correlation is { } correlation ? Exact(correlation) : null))
                .Append((What: "noise statistics", Pinned: noise.Statistics?.ToString()))
                .Where(part => part.Pinned is not null).Select(part => $"the {part.What} to {part.Pinned}"),
        ];
        return string.Join(' ', new[]
        {
            learned.Length > 0 ? $"The {List(learned)} {(learned.Length > 1 ? "were" : "was")} learned from each spectrum." : null,
            pinned.Length > 0 ? $"Settings fixed {List(pinned)}." : null,
        }.OfType<string>());
    }

    private string BaselineOf(BaselineSettings baseline) => baseline.Method switch
    {
        BaselineMethod.Auto =>
            "its baseline was removed with a physical model where one fitted within the noise, and otherwise with a smooth curve",
        BaselineMethod.ChargeAccumulation =>
            $"its baseline was removed with the charge-accumulation model {citations.Mark(Citations.Conditioning)}"
            + (baseline.ChargeShare is { } share ? $", share {Exact(share)}" : "")
            + (baseline.ChargeDecay is { } decay ? $", decay {Exact(decay)}" : ""),
        BaselineMethod.Exponential => "an exponential baseline was removed",
        BaselineMethod.Gaussian => "a Gaussian baseline was removed",
        BaselineMethod.Snip => $"its baseline was removed by SNIP {citations.Mark(Citations.Snip)} "
            + $"with a half-window of {Count(baseline.SnipIterations)} samples",
        BaselineMethod.None => "no baseline was removed",
        _ => "its baseline was removed with a smooth curve",
    };

    private string FilterOf(DetectionFilter filter) => filter switch
    {
        DetectionFilter.MovingAverage => $"a moving average {citations.Mark(Citations.Conditioning)}",
        DetectionFilter.Matched => $"a matched filter {citations.Mark(Citations.Resampling)}",
        DetectionFilter.OptimalLinear => $"an optimal linear filter {citations.Mark(Citations.Resampling)}",
        DetectionFilter.Nonlinear => $"a nonlinear filter {citations.Mark(Citations.Resampling)}",
        _ => "a test for concavity",
    };
}
