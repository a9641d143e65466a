using System.Runtime.CompilerServices;
using TofCloud.Pipeline.Measuring;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Tables.Writing;

namespace TofCloud.Pipeline.Tables;

/// <summary>The matrix with replicates averaged. A row is written as soon as its last replicate has passed.</summary>
internal static class SampleMatrixTable
{
    public static async Task WriteAsync(RunContext context, CancellationToken cancellation)
    {
        if ((await context.SettingsAsync(cancellation)).Matrix.CombineReplicates)
        {
            RunModel model = await RunModel.CompleteAsync(context, cancellation);
            IAsyncEnumerable<WideRow> means = MeansAsync(context, model, cancellation);
            string[] labels = ["lab", "sample"];
            await WideTable.WriteAsync(context, "matrix_by_sample", labels, model.FeatureNames, means, asFlags: false, cancellation);
        }
    }

    private static async IAsyncEnumerable<WideRow> MeansAsync(
        RunContext context, RunModel model, [EnumeratorCancellation] CancellationToken cancellation)
    {
        SampleReplicates all = await SampleReplicates.CountAsync(context, cancellation);
        Dictionary<(string Lab, string Sample), Replicates> underWay = [];
        await foreach (MatrixRow row in MatrixRow.NormalisedAsync(context, model, cancellation))
        {
            (string Lab, string Sample) key = SampleReplicates.KeyOf(row);
            Replicates replicates = underWay.TryGetValue(key, out Replicates? begun) ? begun : underWay[key] = new(row.Values.Length);
            replicates.Add(all.HasFailed(row) ? [] : row.Values);
            if (replicates.Seen == all.CountOf(row))
            {
                underWay.Remove(key);
                yield return new WideRow([key.Lab, key.Sample], replicates.Means());
            }
        }
    }

    private sealed class Replicates(int features)
    {
        private readonly float[] sums = new float[features];
        private readonly int[] counts = new int[features];

        public int Seen { get; private set; }

        public void Add(float[] values)
        {
            Seen++;
            for (int feature = 0; feature < values.Length; feature++)
            {
                if (!float.IsNaN(values[feature]))
                {
                    sums[feature] += values[feature];
                    counts[feature]++;
                }
            }
        }

        public float[] Means() => [.. sums.Zip(counts, (sum, count) => sum / count)];
    }
}
