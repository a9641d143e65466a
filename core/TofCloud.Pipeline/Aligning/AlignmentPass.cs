using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Pipeline.Aligning;

/// <summary>
/// One alignment of the whole dataset, and what it leaves. An archive is aligned twice, the second time with the kinds of sample that
/// the first landmarks missed. The passes keep their files apart, so a piece that is repeated late cannot undo the second.
/// </summary>
internal sealed record AlignmentPass(int Number) : IStorable<AlignmentPass>
{
    public const string LastName = "alignment-pass";

    public static AlignmentPass First { get; } = new(1);

    public static AlignmentPass Second { get; } = new(2);

    public string ModelName => $"axis-{Number}.json";

    /// <summary>The pass that the later steps build on.</summary>
    public static Task<AlignmentPass> LastAsync(RunContext context, CancellationToken cancellation) =>
        context.SharedAsync<AlignmentPass>(LastName, cancellation);

    public static AlignmentPass ReadFrom(BinaryReader reader) => new(reader.ReadInt32());

    public void WriteTo(BinaryWriter writer) => writer.Write(Number);

    /// <summary>With the alignment and the calibration.</summary>
    public Task<RunModel> ModelAsync(RunContext context, CancellationToken cancellation) =>
        RunModel.LoadAsync(context, context.Scratch, ModelName, cancellation);

    public string AlignmentsName(int chunk) => $"alignments-{Number}/{chunk}";

    public string CensusName(int chunk) => $"census-{Number}/{chunk}";
}
