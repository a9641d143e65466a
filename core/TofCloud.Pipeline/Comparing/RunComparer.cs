using System.Runtime.InteropServices;
using TofCloud.Core.Lineage;
using TofCloud.Core.Numerics;
using TofCloud.Pipeline.Lineage;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Pipeline.Comparing;

internal static class RunComparer
{
    /// <summary>Of a larger matrix, evenly spaced rows are compared.</summary>
    private const long MostCells = 2_000_000;

    public static async Task<RunDifference> CompareAsync(FinishedRun old, FinishedRun now, CancellationToken cancellation)
    {
        (string[] oldNames, string[] names) = (old.Model.FeatureNames, now.Model.FeatureNames);
        FeatureMatch match = await RunPeaks.Published(now.Model, now.Results, cancellation)
            .MatchToAsync(RunPeaks.Published(old.Model, old.Results, cancellation));
        (int Old, int New)[] pairs = PairsOf(match, oldNames, names);
        (Regrouping[] splits, Regrouping[] merges) = StableNames.RegroupingsOf(match, oldNames, names);
        ILookup<bool, (string Old, string New)> byKept =
            pairs.Select(pair => (Old: oldNames[pair.Old], New: names[pair.New])).ToLookup(pair => pair.Old == pair.New);
        var features = new FeatureDifference(
            [.. byKept[true].Select(pair => pair.New)],
            [.. byKept[false].Select(pair => new Regrouping([pair.Old], [pair.New]))],
            [.. names.Except(pairs.Select(pair => names[pair.New]))],
            [.. oldNames.Except(pairs.Select(pair => oldNames[pair.Old]))],
            splits,
            merges);
        var spectra = new SpectraDifference(
            old.Statuses.Count,
            now.Statuses.Count,
            [.. now.Statuses.Keys.Except(old.Statuses.Keys)],
            [.. old.Statuses.Keys.Except(now.Statuses.Keys)],
            [.. ChangesOf(old.Statuses, now.Statuses).Where(IsInBoth)],
            [.. ChangesOf(old.Hashes, now.Hashes).Where(IsInBoth).Select(file => file.Name)]);

        double ShiftPpm((int Old, int New) pair) => ((now.Model.Features.MzOrNs[pair.New] / old.Model.Features.MzOrNs[pair.Old]) - 1) * 1e6;
        return new RunDifference(
            spectra,
            features,
            old.Model.HasMasses && now.Model.HasMasses ? MovementOf([.. pairs.Select(ShiftPpm)]) : null,
            MovementOf(await IntensityChangesAsync(old, now, pairs, cancellation)),
            [.. ChangesOf(old.Choices, now.Choices)],
            new Change("version", old.Version, now.Version));
    }

    /// <summary>A name that both runs have settles the matter: it was handed on, perhaps through runs between the two.</summary>
    private static (int Old, int New)[] PairsOf(FeatureMatch match, string[] oldNames, string[] names)
    {
        Dictionary<string, int> oldIndex = oldNames.Index().ToDictionary(feature => feature.Item, feature => feature.Index);
        HashSet<string> current = [.. names];
        int Renamed(int before) => before >= 0 && !current.Contains(oldNames[before]) ? before : -1;
        return
        [
            .. names.Select((name, feature) => (Old: oldIndex.GetValueOrDefault(name, Renamed(match.Predecessors[feature])), New: feature))
                .Where(pair => pair.Old >= 0),
        ];
    }

    private static bool IsInBoth(Change change) => change is { Old: not null, New: not null };

    private static IEnumerable<Change> ChangesOf(Dictionary<string, string> old, Dictionary<string, string> now) => now.Keys.Union(old.Keys)
        .Select(name => new Change(name, old.GetValueOrDefault(name), now.GetValueOrDefault(name)))
        .Where(change => change.Old != change.New);

    private static async Task<List<double>> IntensityChangesAsync(
        FinishedRun old, FinishedRun now, (int Old, int New)[] pairs, CancellationToken cancellation)
    {
        long stride = 1 + (now.Statuses.Keys.LongCount(old.Statuses.ContainsKey) * pairs.Length / MostCells);
        List<double> percents = [];
        await foreach ((Func<int, float?> before, Func<int, float?> after) in
            RunPeaks.JoinAsync(old.Rows(cancellation), now.Rows(cancellation)).Where((_, row) => row % stride == 0))
        {
            percents.AddRange(
                from pair in pairs
                where before(pair.Old) > 0 && after(pair.New) > 0
                select (((double)after(pair.New)!.Value / before(pair.Old)!.Value) - 1) * 100);
        }

        return percents;
    }

    private static Movement? MovementOf(List<double> moves)
    {
        double[] sizes = [.. moves.Select(Math.Abs)];
        return moves.Count == 0
            ? null
            : new Movement(
                moves.Count, Robust.Median(CollectionsMarshal.AsSpan(moves)), Robust.Median<double>(sizes), Robust.Quantile(sizes, 0.95));
    }
}
