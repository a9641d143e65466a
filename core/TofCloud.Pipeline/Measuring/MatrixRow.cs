using System.Runtime.CompilerServices;
using TofCloud.Core.Intensities;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Pipeline.Measuring;

/// <summary>Every feature in one survey spectrum.</summary>
/// <param name="Values">Areas; NaN where the spectrum says nothing about the feature.</param>
/// <param name="IsDetected">Whether a peak was found at each feature.</param>
internal sealed record MatrixRow(string Path, string Lab, string Sample, double TotalIntensity, float[] Values, bool[] IsDetected)
    : IStorable<MatrixRow>
{
    /// <summary>The sample, with its mode if it was recorded in several.</summary>
    public string AveragedAs { get; init; } = Sample;

    public SpectrumFaults Faults { get; init; }

    /// <summary>One per sheet column, or none when no row of the sheet names the spectrum.</summary>
    public IReadOnlyList<string?> SheetValues { get; init; } = [];

    public bool IsAligned => (Faults & (SpectrumFaults.Empty | SpectrumFaults.Unaligned)) == 0;

    public int DetectedCount { get; private init; } = IsDetected.AsSpan().Count(true);

    /// <summary>The rows of the matrix table, normalised as the settings say.</summary>
    public static async IAsyncEnumerable<MatrixRow> NormalisedAsync(
        RunContext context, RunModel model, [EnumeratorCancellation] CancellationToken cancellation)
    {
        int chunks = (await context.CatalogAsync(cancellation)).Chunks;
        await foreach (MatrixRow[] rows in context.InOrderAsync(chunks, chunk => NormalisedAsync(context, model, chunk, cancellation)))
        {
            foreach (MatrixRow row in rows)
            {
                yield return row;
            }
        }
    }

    public static async Task<MatrixRow[]> NormalisedAsync(RunContext context, RunModel model, int chunk, CancellationToken cancellation)
    {
        Normalisation method = (await context.SettingsAsync(cancellation)).Matrix.Normalisation;
        MatrixRow[] rows = await context.Scratch.LoadListAsync<MatrixRow>(ScratchNames.MatrixRows(chunk), cancellation);
        if (method != Normalisation.Response)
        {
            Array.ForEach(
                rows, row => Normaliser.Normalise(method, row.Values, row.IsDetected, row.TotalIntensity, model.QuotientReference));
            return rows;
        }

        // Several tables need each row, and its response costs far more to fit than to keep.
        double[][] curves = await context.OnceAsync(
            $"responses/{chunk}", () => Task.FromResult(Array.ConvertAll(rows, row => model.Response!.CurveOf(row.Values))));
        for (int i = 0; i < rows.Length; i++)
        {
            model.Response!.Divide(rows[i].Values, curves[i]);
        }

        return rows;
    }

    public static IAsyncEnumerable<MatrixRow> RawAsync(RunContext context, CancellationToken cancellation) =>
        context.ChunksAsync<MatrixRow>(ScratchNames.MatrixRows, cancellation).SelectMany(rows => rows);

    /// <summary>The rows without their cells, which are nearly all of the bytes.</summary>
    public static IAsyncEnumerable<MatrixRow> LabelsAsync(RunContext context, CancellationToken cancellation) =>
        context.ChunksAsync<MatrixRow>(ScratchNames.MatrixLabels, cancellation).SelectMany(rows => rows);

    public static MatrixRow ReadFrom(BinaryReader reader) =>
        new(reader.ReadString(), reader.ReadString(), reader.ReadString(), reader.ReadDouble(),
            reader.ReadArray<float>(), reader.ReadArray<bool>())
        {
            AveragedAs = reader.ReadString(),
            DetectedCount = reader.ReadInt32(),
            Faults = (SpectrumFaults)reader.ReadInt32(),
            SheetValues = reader.ReadList(from => from.ReadOptionalString()),
        };

    /// <summary>Null where the cell is empty, or the column is -1.</summary>
    public string? SheetValue(int column) => SheetValues.ElementAtOrDefault(column) is { Length: > 0 } value ? value : null;

    public void WriteTo(BinaryWriter writer)
    {
        writer.Write(Path);
        writer.Write(Lab);
        writer.Write(Sample);
        writer.Write(TotalIntensity);
        writer.WriteArray<float>(Values);
        writer.WriteArray<bool>(IsDetected);
        writer.Write(AveragedAs);
        writer.Write(DetectedCount);
        writer.Write((int)Faults);
        writer.WriteList(SheetValues, (value, to) => to.WriteOptional(value));
    }
}
