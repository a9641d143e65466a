using TofCloud.Core.Alignment;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Processing;

namespace TofCloud.Pipeline.Measuring;

/// <summary>The peaks of one survey spectrum, in parallel arrays.</summary>
/// <param name="Features">Each peak's feature, or -1.</param>
internal sealed record PeakRows(string Path, string Lab, Peak[] Raw, AlignedPeak[] Aligned, int[] Features, SpectrumIons Ions)
    : IStorable<PeakRows>
{
    public static PeakRows ReadFrom(BinaryReader reader) => new(
        reader.ReadString(),
        reader.ReadString(),
        reader.ReadArray<Peak>(),
        reader.ReadArray<AlignedPeak>(),
        reader.ReadArray<int>(),
        SpectrumIons.ReadFrom(reader));

    public void WriteTo(BinaryWriter writer)
    {
        writer.Write(Path);
        writer.Write(Lab);
        writer.WriteArray<Peak>(Raw);
        writer.WriteArray<AlignedPeak>(Aligned);
        writer.WriteArray<int>(Features);
        Ions.WriteTo(writer);
    }
}
