using System.Runtime.CompilerServices;
using TofCloud.Core.Lineage;
using TofCloud.Pipeline.Cataloguing;
using TofCloud.Pipeline.Measuring;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;
using TofCloud.Pipeline.Tables.Reading;

namespace TofCloud.Pipeline.Lineage;

/// <summary>A run's features, and the peaks that it put in them, spectrum by spectrum in the order of the tables.</summary>
internal sealed record RunPeaks(RunModel Model, IAsyncEnumerable<(string Path, AssignedPeak[] Peaks)> Spectra)
{
    // Up to 10,000 spectra, all are followed from one run to the next. Beyond, as many show where the peaks went.
    private const int MostFollowedChunks = 50;

    private static readonly string[] Columns = ["path", "mz_raw", "time_ns", "mz", "feature"];

    /// <summary>Of a finished run. Without its table of peaks, features are matched by mass alone.</summary>
    public static RunPeaks Published(RunModel model, IStore results, CancellationToken cancellation, int stride = 1) =>
        new(model, ReadAsync(model, results, stride, cancellation));

    /// <summary>Matches the features of the run that is under way, once it has been measured, to those of a finished one.</summary>
    public static async Task<FeatureMatch> MatchAsync(
        RunModel model, RunContext context, RunModel oldModel, IStore oldResults, CancellationToken cancellation)
    {
        int all = (await context.CatalogAsync(cancellation)).Chunks, stride = 1 + ((all - 1) / MostFollowedChunks);
        RunPeaks old = Published(oldModel, oldResults, cancellation, stride);
        int[] chunks = [.. Enumerable.Range(0, all)];
        if (stride > 1)
        {
            HashSet<string> followed = await old.Spectra.Select(spectrum => spectrum.Path).ToHashSetAsync(cancellationToken: cancellation);
            chunks = await context.ChunksAsync<MatrixRow>(ScratchNames.MatrixLabels, cancellation).Index()
                .Where(chunk => Array.Exists(chunk.Item, row => followed.Contains(row.Path)))
                .Select(chunk => chunk.Index)
                .ToArrayAsync(cancellation);
        }

        Task<PeakRows[]> LoadAsync(int i) => context.Scratch.LoadListAsync<PeakRows>(ScratchNames.PeakRows(chunks[i]), cancellation);
        var now = new RunPeaks(model, context.InOrderAsync(chunks.Length, LoadAsync).SelectMany(rows => rows).Select(AssignedOf));
        return await now.MatchToAsync(old);
    }

    /// <summary>The rows of two runs that have the same path. Neither run is held in memory.</summary>
    public static async IAsyncEnumerable<(T Old, T New)> JoinAsync<T>(
        IAsyncEnumerable<(string Path, T Row)> old, IAsyncEnumerable<(string Path, T Row)> now)
    {
        await using IAsyncEnumerator<(string Path, T Row)> before = old.GetAsyncEnumerator();
        bool hasMore = await before.MoveNextAsync();
        await foreach ((string path, T row) in now)
        {
            while (hasMore && PathOrder.Compare(before.Current.Path, path) < 0)
            {
                hasMore = await before.MoveNextAsync();
            }

            if (hasMore && before.Current.Path == path)
            {
                yield return (before.Current.Row, row);
            }
        }
    }

    public async Task<FeatureMatch> MatchToAsync(RunPeaks old)
    {
        var shared = new SharedPeaks(Model.Features);
        await foreach ((AssignedPeak[] before, AssignedPeak[] now) in JoinAsync(old.Spectra, Spectra))
        {
            shared.Add(before, now);
        }

        double[] origins = old.Model.Lineage?.Origins ?? old.Model.Features.MzOrNs;
        return FeatureMatch.Of(old.Model.Features, origins, Model.Features, shared.Links(), old.Model.HasMasses == Model.HasMasses);
    }

    private static (string, AssignedPeak[]) AssignedOf(PeakRows spectrum) => (spectrum.Path,
    [
        .. from peak in Enumerable.Range(0, spectrum.Raw.Length)
           where spectrum.Features[peak] >= 0
           let raw = spectrum.Raw[peak]
           select new AssignedPeak(double.IsFinite(raw.Mz) ? raw.Mz : raw.TimeNs, spectrum.Aligned[peak].MzOrNs, spectrum.Features[peak]),
    ]);

    private static async IAsyncEnumerable<(string, AssignedPeak[])> ReadAsync(
        RunModel model, IStore results, int stride, [EnumeratorCancellation] CancellationToken cancellation)
    {
        if (!await results.ExistsAsync("peaks.parquet", cancellation))
        {
            yield break;
        }

        Dictionary<string, int> indexOf = model.FeatureNames.Index().ToDictionary(feature => feature.Item, feature => feature.Index);
        await foreach (RowGroup group in RowGroup.ReadAsync(results, "peaks", Columns.Contains, cancellation, stride))
        {
            (string?[] path, string?[] feature) = (group.Texts("path"), group.Texts("feature"));
            (double?[] raw, double?[] timeNs, double?[] mz) = (group.Doubles("mz_raw"), group.Doubles("time_ns"), group.Doubles("mz"));
            AssignedPeak PeakAt(int row)
            {
                int index = indexOf[feature[row]!];
                return new AssignedPeak(raw[row] ?? timeNs[row] ?? double.NaN, mz[row] ?? model.Features.MzOrNs[index], index);
            }

            // A row group is a chunk of whole spectra.
            IEnumerable<int> assigned = Enumerable.Range(0, group.Count).Where(row => indexOf.ContainsKey(feature[row] ?? ""));
            foreach (IGrouping<string, AssignedPeak> spectrum in assigned.GroupBy(row => path[row]!, PeakAt))
            {
                yield return (spectrum.Key, [.. spectrum]);
            }
        }
    }
}
