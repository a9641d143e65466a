using TofCloud.Core.Spectra;
using TofCloud.Core.Studies;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Measuring;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Summarising;

namespace TofCloud.Pipeline.Report.Sampling;

/// <summary>What the report knows of a run: its small results whole, and bounded samples from one pass over its spectra.</summary>
internal sealed class RunDigest
{
    public required RunContext Context { get; init; }

    public required ReportLimits Limits { get; init; }

    public required Settings Settings { get; init; }

    public required Catalog Catalog { get; init; }

    public required RunSummary Summary { get; init; }

    public required RunModel Model { get; init; }

    /// <summary>One per feature.</summary>
    public required FeatureQuality[] Qualities { get; init; }

    /// <summary>Survey spectra that hold a signal, in the order of <see cref="FairSample.ToArray"/>.</summary>
    public SampledRow[] Surveys { get; private set; } = [];

    /// <summary>How many spectra <see cref="Surveys"/> was drawn from.</summary>
    public int SurveyCount { get; private set; }

    /// <summary>How many of those were lists of peaks already.</summary>
    public int CentroidedCount { get; private set; }

    /// <summary>How many of those were given a correction.</summary>
    public int AlignedCount { get; private set; }

    /// <summary>How many of those have their masses from calibrants.</summary>
    public int CalibratedCount { get; private set; }

    /// <summary>The sets of spectra that share landmarks within, but not between them.</summary>
    public HashSet<int> AlignmentGroups { get; } = [];

    public SampledRow[] FragmentSpectra { get; private set; } = [];

    public int FragmentSpectrumCount { get; private set; }

    public long FragmentCount { get; private set; }

    /// <summary>Whether any MS/MS spectrum had to be centroided.</summary>
    public bool HasRawFragments { get; private set; }

    /// <summary>The first rows that failed, and that carry each flag.</summary>
    public Dictionary<string, List<SpectrumRow>> Problems { get; } = new(StringComparer.Ordinal);

    public IEnumerable<string> LabNames => Summary.Labs.Select(lab => lab.Lab);

    /// <summary>What a place on the dataset's axis is called in a sentence.</summary>
    public string PlaceName => Model.HasMasses ? "m/z" : "flight time";

    public static async Task<RunDigest> GatherAsync(RunContext context, ReportLimits limits, CancellationToken cancellation)
    {
        var digest = new RunDigest
        {
            Context = context,
            Limits = limits,
            Settings = await context.SettingsAsync(cancellation),
            Catalog = await context.CatalogAsync(cancellation),
            Summary = await RunSummary.LoadAsync(context, cancellation),
            Model = await RunModel.CompleteAsync(context, cancellation),
            Qualities = (await context.SharedAsync<FeatureStatistics>(ScratchNames.Statistics, cancellation)).Qualities(),
        };
        await digest.ReadRowsAsync(cancellation);
        return digest;
    }

    /// <summary>The features that most spectra have, in rising order of place.</summary>
    public int[] CommonestFeatures(int most, int fewestSpectra = 1) =>
    [
        .. Enumerable.Range(0, Qualities.Length).Where(feature => Qualities[feature].Spectra >= fewestSpectra)
            .OrderByDescending(feature => Qualities[feature].Spectra).Take(most).Order(),
    ];

    /// <summary>Higher for a feature that is common and strong. Centroided lists have no signal-to-noise ratio.</summary>
    public double ProminenceOf(int feature) =>
        Qualities[feature].Spectra * (Qualities[feature].MeanSnr > 0 ? Qualities[feature].MeanSnr : 1);

    private async Task ReadRowsAsync(CancellationToken cancellation)
    {
        Dictionary<string, int> labs = LabNames.Index().ToDictionary(lab => lab.Item, lab => lab.Index, StringComparer.Ordinal);
        int[] labSizes = [.. Summary.Labs.Select(lab => lab.Spectra)];
        FairSample surveys = new(Limits.PlottedSpectra, labSizes), fragments = new(Limits.PlottedSpectra, labSizes);
        int position = 0;
        await foreach (SpectrumRow[] rows in Context.ChunksAsync<SpectrumRow>(ScratchNames.SpectrumRows, cancellation))
        {
            foreach (SpectrumRow row in rows)
            {
                var sampled = new SampledRow(row, labs[row.Entry.Lab], position++);
                NoteProblems(row);
                if (row.Alignment is { } alignment)
                {
                    surveys.Offer(sampled);
                    CentroidedCount += row.Header!.Info.Representation == Representation.Centroid ? 1 : 0;
                    CalibratedCount += row.Ions?.Calibration is null ? 0 : 1;
                    if (alignment.Degree > 0)
                    {
                        AlignedCount++;
                        AlignmentGroups.Add(alignment.Group);
                    }
                }
                else if (row.Failure is null && !row.Entry.IsSurvey)
                {
                    fragments.Offer(sampled);
                    FragmentCount += row.Peaks;
                    HasRawFragments |= row.Header!.Info.Representation == Representation.Profile;
                }
            }
        }

        (Surveys, SurveyCount) = (surveys.ToArray(), surveys.Offered);
        (FragmentSpectra, FragmentSpectrumCount) = (fragments.ToArray(), fragments.Offered);
    }

    private void NoteProblems(SpectrumRow row)
    {
        foreach (string kind in row.Failure is not null ? [row.Status] : row.Faults == SpectrumFaults.None ? [] : row.Flags)
        {
            List<SpectrumRow> listed = Problems.TryGetValue(kind, out List<SpectrumRow>? known) ? known : Problems[kind] = [];
            if (listed.Count < Limits.ListedFiles)
            {
                listed.Add(row);
            }
        }
    }
}
