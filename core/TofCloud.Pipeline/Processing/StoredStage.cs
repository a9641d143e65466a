using TofCloud.Core.Peaks;
using TofCloud.Core.Spectra;

namespace TofCloud.Pipeline.Processing;

/// <summary>A stage of one spectrum, kept until the dataset's mass axis is known.</summary>
internal sealed record StoredStage(SpectrumStage Stage, double[] MzOrNs, double[] Intensity) : IStorable<StoredStage>
{
    public static StoredStage Of(SpectrumStage stage, Spectrum spectrum) => new(
        stage,
        spectrum.Mz.IsEmpty
            ? [.. Enumerable.Range(0, spectrum.Length).Select(sample => spectrum.TimeAxis!.Value.NsAt(sample))]
            : spectrum.Mz.ToArray(),
        spectrum.Intensity.ToArray());

    public static StoredStage ReadFrom(BinaryReader reader) =>
        new((SpectrumStage)reader.ReadInt32(), reader.ReadArray<double>(), reader.ReadArray<double>());

    public void WriteTo(BinaryWriter writer)
    {
        writer.Write((int)Stage);
        writer.WriteArray<double>(MzOrNs);
        writer.WriteArray<double>(Intensity);
    }
}
