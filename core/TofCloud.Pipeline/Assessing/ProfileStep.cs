using TofCloud.Core.Studies;
using TofCloud.Core.Studies.Scorecards;
using TofCloud.Pipeline.Measuring;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Pipeline.Assessing;

/// <summary>Takes from each spectrum of a chunk what the assessment needs, and cuts the chunk's rows into blocks of columns.</summary>
internal static class ProfileStep
{
    private const int PatternFeatures = 256;

    public static async Task RunAsync(RunContext context, int chunk, CancellationToken cancellation)
    {
        IStore scratch = context.Scratch;
        Roster roster = await Roster.LoadAsync(context, cancellation);
        RunModel model = await RunModel.CompleteAsync(context, cancellation);
        SpectrumRow[] rows = await scratch.LoadListAsync<SpectrumRow>(ScratchNames.SpectrumRows(chunk), cancellation);
        rows = Array.FindAll(rows, Roster.Includes);
        HashSet<string> paths = [.. rows.Select(row => row.Entry.Path)];

        var circumstances = new Circumstances((await context.CatalogAsync(cancellation)).SheetColumns);
        SpectrumFigures FiguresOf(SpectrumRow row, PeakRows peaks)
        {
            bool isCorrected = model.HasMasses && (row.Alignment?.Degree > 0 || row.Ions!.Calibration is not null);
            return SpectrumFigures.Of(peaks.Raw, isCorrected ? peaks.Aligned : [], row.Faults) with
            {
                Seconds = circumstances.TimeOf(row)?.ToUnixTimeMilliseconds() / 1e3 ?? double.NaN,
                Spot = circumstances.SpotOf(row),
            };
        }

        PeakRows[] found = paths.Count == 0 ? [] : await scratch.LoadListAsync<PeakRows>(ScratchNames.PeakRows(chunk), cancellation);
        SpectrumFigures[] figures = [.. rows.Zip(found.Where(peaks => paths.Contains(peaks.Path)), FiguresOf)];
        await scratch.SaveArrayAsync(AssessmentNames.Figures(chunk), figures, cancellation);

        MatrixRow[] matrix = paths.Count == 0 ? [] : await MatrixRow.NormalisedAsync(context, model, chunk, cancellation);
        matrix = Array.FindAll(matrix, row => paths.Contains(row.Path));
        int[] prominent = await ProminentFeaturesAsync(context, cancellation);
        CellRun PatternOf(MatrixRow row) =>
            new(Array.ConvertAll(prominent, i => row.Values[i]), Array.ConvertAll(prominent, i => row.IsDetected[i]));
        await scratch.SaveListAsync(AssessmentNames.Patterns(chunk), Array.ConvertAll(matrix, PatternOf), cancellation);

        CellRun ColumnOf(int feature) =>
            new(Array.ConvertAll(matrix, row => row.Values[feature]), Array.ConvertAll(matrix, row => row.IsDetected[feature]));
        Task SaveBlockAsync(int block)
        {
            (int first, int count) = roster.Blocks[block].GetOffsetAndLength(model.FeatureNames.Length);
            CellRun[] columns = [.. Enumerable.Range(first, count).Select(ColumnOf)];
            return scratch.SaveListAsync(AssessmentNames.Columns(chunk, block), columns, cancellation);
        }

        await context.ForEachAsync(roster.Blocks.Length, SaveBlockAsync, cancellation);
    }

    /// <summary>The features that a spectrum's pattern consists of, the commonest and strongest first.</summary>
    public static Task<int[]> ProminentFeaturesAsync(RunContext context, CancellationToken cancellation) =>
        context.OnceAsync<int[]>(nameof(ProminentFeaturesAsync), async () =>
        {
            FeatureQuality[] qualities = (await context.SharedAsync<FeatureStatistics>(ScratchNames.Statistics, cancellation)).Qualities();
            double Prominence(int feature) => qualities[feature].Spectra * Math.Log(2 + double.MaxNumber(qualities[feature].MeanSnr, 0));
            return [.. Enumerable.Range(0, qualities.Length).OrderByDescending(Prominence).Take(PatternFeatures)];
        });

    /// <param name="spectra">In rising order.</param>
    public static async Task<List<CellRun>> PatternsAsync(RunContext context, int[] spectra, CancellationToken cancellation)
    {
        Roster roster = await Roster.LoadAsync(context, cancellation);
        IGrouping<int, int>[] chunks = [.. spectra.GroupBy(roster.ChunkOf)];
        async Task<CellRun[]> LoadAsync(int i)
        {
            CellRun[] all = await context.Scratch.LoadListAsync<CellRun>(AssessmentNames.Patterns(chunks[i].Key), cancellation);
            return [.. chunks[i].Select(spectrum => all[spectrum - roster.FirstOf(chunks[i].Key)])];
        }

        return await context.InOrderAsync(chunks.Length, LoadAsync).SelectMany(rows => rows).ToListAsync(cancellation);
    }
}
