using System.Runtime.CompilerServices;
using TofCloud.Core.Intensities;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Pipeline.Measuring;

/// <summary>Every feature in one survey spectrum.</summary>
/// <param name="Values">Areas; NaN where the spectrum says nothing about the feature.</param>
/// <param name="IsDetected">False where the area was measured from the trace and not from a fitted peak.</param>
internal sealed record MatrixRow(string Path, string Lab, string Sample, double TotalIntensity, float[] Values, bool[] IsDetected)
    : IStorable<MatrixRow>
{
    /// <summary>The rows of the matrix table, normalised as the settings say.</summary>
    public static async IAsyncEnumerable<MatrixRow> NormalisedAsync(
        RunContext context, RunModel model, [EnumeratorCancellation] CancellationToken cancellation)
    {
        Normalisation method = (await context.SettingsAsync(cancellation)).Matrix.Normalisation;
        await foreach (MatrixRow row in RawAsync(context, cancellation))
        {
            Normaliser.Normalise(method, row.Values, row.IsDetected, row.TotalIntensity, model.QuotientReference);
            yield return row;
        }
    }

    public static IAsyncEnumerable<MatrixRow> RawAsync(RunContext context, CancellationToken cancellation) =>
        context.ChunksAsync<MatrixRow>(ScratchNames.MatrixRows, cancellation).SelectMany(rows => rows);

    public static MatrixRow ReadFrom(BinaryReader reader) =>
        new(reader.ReadString(), reader.ReadString(), reader.ReadString(), reader.ReadDouble(),
            reader.ReadArray<float>(), reader.ReadArray<bool>());

    public void WriteTo(BinaryWriter writer)
    {
        writer.Write(Path);
        writer.Write(Lab);
        writer.Write(Sample);
        writer.Write(TotalIntensity);
        writer.WriteArray<float>(Values);
        writer.WriteArray<bool>(IsDetected);
    }
}
