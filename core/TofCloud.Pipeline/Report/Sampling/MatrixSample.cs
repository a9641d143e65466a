using TofCloud.Pipeline.Measuring;

namespace TofCloud.Pipeline.Report.Sampling;

/// <summary>Normalised rows of the matrix for a fair sample of spectra, in the order of the tables.</summary>
internal sealed record MatrixSample(SampledRow[] Rows, float[][] Values)
{
    public static async Task<MatrixSample> LoadAsync(RunDigest run, CancellationToken cancellation)
    {
        Dictionary<string, SampledRow> wanted = run.Surveys.Take(run.Limits.ComponentSpectra)
            .ToDictionary(row => row.Row.Entry.Path, StringComparer.Ordinal);
        List<(SampledRow Row, float[] Values)> found = [];
        await foreach (MatrixRow row in MatrixRow.NormalisedAsync(run.Context, run.Model, cancellation))
        {
            if (wanted.TryGetValue(row.Path, out SampledRow? sampled) && Array.Exists(row.Values, float.IsFinite))
            {
                found.Add((sampled, row.Values));
            }
        }

        return new MatrixSample([.. found.Select(row => row.Row)], [.. found.Select(row => row.Values)]);
    }
}
