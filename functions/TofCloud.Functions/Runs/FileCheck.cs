using TofCloud.Core.Spectra;

namespace TofCloud.Functions.Runs;

/// <summary>The outcome of listing some of a run's files again.</summary>
/// <param name="ChangeTag">That of the dataset's last change before the listing.</param>
internal sealed record FileCheck(bool IsCurrent, string? ChangeTag) : IStorable<FileCheck>
{
    public static FileCheck ReadFrom(BinaryReader reader) => new(reader.ReadBoolean(), reader.ReadOptionalString());

    public void WriteTo(BinaryWriter writer)
    {
        writer.Write(IsCurrent);
        writer.WriteOptional(ChangeTag);
    }
}
