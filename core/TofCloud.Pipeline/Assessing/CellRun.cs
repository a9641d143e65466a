using TofCloud.Core.Spectra;

namespace TofCloud.Pipeline.Assessing;

/// <summary>Some cells of the normalised matrix: a part of a row, or of a column.</summary>
internal sealed record CellRun(float[] Values, bool[] IsDetected) : IStorable<CellRun>
{
    public static CellRun ReadFrom(BinaryReader reader) => new(reader.ReadArray<float>(), reader.ReadArray<bool>());

    public void WriteTo(BinaryWriter writer)
    {
        writer.WriteArray<float>(Values);
        writer.WriteArray<bool>(IsDetected);
    }
}
