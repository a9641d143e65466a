using TofCloud.Core.Spectra;
using TofCloud.Formats.Reading;

namespace TofCloud.Pipeline.Inputs;

/// <summary>Input files that are read together: one file, or a pair such as <c>fid</c> and <c>acqu</c>.</summary>
/// <param name="Files">The main file first.</param>
internal sealed record Source(IReadOnlyList<InputFile> Files) : IStorable<Source>
{
    public InputFile Main => Files[0];

    public static IReadOnlyList<Source> Group(IEnumerable<InputFile> files)
    {
        Dictionary<string, InputFile> byPath = files.ToDictionary(file => file.Path, StringComparer.Ordinal);
        Source SourceOf(FileGroup group) => new([byPath[group.Main], .. group.Companions.Select(path => byPath[path])]);
        return [.. FileGroup.Of(byPath.Keys).Select(SourceOf)];
    }

    public static Source ReadFrom(BinaryReader reader) =>
        new(reader.ReadList(from => new InputFile(from.ReadString(), from.ReadString(), from.ReadOptionalString())));

    public void WriteTo(BinaryWriter writer) => writer.WriteList(Files, (file, to) =>
    {
        to.Write(file.Path);
        to.Write(file.Location);
        to.WriteOptional(file.Version);
    });

    public FileGroup ToFileGroup() => new(Main.Path, [.. Files.Skip(1).Select(file => file.Path)]);
}
