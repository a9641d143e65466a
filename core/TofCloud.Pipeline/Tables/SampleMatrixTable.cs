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
        Dictionary<(string Lab, string Sample), Replicates> samples = [];
        await foreach (MatrixRow row in MatrixRow.RawAsync(context, cancellation))
        {
            samples.TryAdd((row.Lab, row.Sample), new Replicates());
            samples[(row.Lab, row.Sample)].Awaited++;
        }

        await foreach (MatrixRow row in MatrixRow.NormalisedAsync(context, model, cancellation))
        {
            Replicates replicates = samples[(row.Lab, row.Sample)];
            replicates.Add(row.Values);
            if (--replicates.Awaited == 0)
            {
                samples.Remove((row.Lab, row.Sample));
                yield return new WideRow([row.Lab, row.Sample], replicates.Means());
            }
        }
    }

    private sealed class Replicates
    {
        private float[] sums = [];
        private int[] counts = [];

        public int Awaited { get; set; }

        public void Add(float[] values)
        {
            Array.Resize(ref sums, values.Length);
            Array.Resize(ref counts, values.Length);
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
