using TofCloud.Core.Alignment;
using TofCloud.Core.Numerics;
using TofCloud.Core.Spectra;
using TofCloud.Core.Studies.Scorecards;
using TofCloud.Pipeline.Aligning;
using TofCloud.Pipeline.Cataloguing;
using TofCloud.Pipeline.Processing;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;
using TofCloud.Pipeline.Summarising;

namespace TofCloud.Pipeline.Checking;

/// <summary>A published run, as the measure of spectra that have arrived since. It needs no new run.</summary>
internal sealed class Yardstick(RunModel model, RunSummary summary)
{
    public RunSummary Summary => summary;

    public static async Task<Yardstick> ReadAsync(IStore results, CancellationToken cancellation) => new(
        await RunModel.ReadReferenceAsync(results, "The published run", cancellation),
        RunSummary.OfRecord(await results.RequireAsync(RunSummary.RecordName, cancellation)));

    /// <summary>What is wrong with a processed survey spectrum.</summary>
    /// <param name="published">Null for a dataset without a run.</param>
    public static List<SpotFinding> Judge(string lab, SourceItem item, SpectrumResult result, Yardstick? published)
    {
        SpectrumFaults faults = result.Header.Faults | result.Header.Info.Faults;
        IonMode polarity = item.IsNegativeMode == true ? IonMode.Negative : default;
        var entry = new CatalogEntry(SpectrumNames.KeyOf(item.Path), lab, Sample: "", Key: "", item, 0, 0, DuplicateOf: null, [])
        {
            Mode = polarity | (item.IsReflectorMode == true ? IonMode.Reflector : default),
        };
        return published is null || result.Peaks.Length == 0 || !published.Covers(entry)
            ? SpotJudge.Judge(result.Peaks, [], faults, usual: null)
            : SpotJudge.Judge(result.Peaks, published.OnAxis(entry, result), faults, published.UsualFor(lab));
    }

    // Another polarity or mode has other widths and other ions.
    private bool Covers(CatalogEntry entry) => model.IsInMainMode(entry);

    private AlignedPeak[] OnAxis(CatalogEntry entry, SpectrumResult result)
    {
        SpectrumAlignment alignment = model.Align(entry, result.Peaks);
        var axis = SpectrumAxis.Of(model, entry, result, alignment);
        return model.HasMasses && (alignment.Degree > 0 || axis.Source is not null) ? axis.Apply(result.Peaks) : [];
    }

    /// <summary>A laboratory is held to its own instrument, and one that was not in the run to the median of those that were.</summary>
    private Scorecard UsualFor(string lab)
    {
        Scorecard[] cards = [.. summary.Labs.Select(other => other.Scorecard).OfType<Scorecard>()];
        double? MedianOf(Func<Scorecard, double?> figure) =>
            Robust.MedianOfFinite(cards.Select(card => figure(card) ?? double.NaN)) is not double.NaN and var median ? median : null;
        return summary.Labs.FirstOrDefault(own => own.Lab == lab)?.Scorecard ?? new Scorecard
        {
            ResolvingPower = MedianOf(card => card.ResolvingPower),
            Snr = MedianOf(card => card.Snr),
            RightShiftPpm = MedianOf(card => card.RightShiftPpm) ?? 0,
        };
    }
}
