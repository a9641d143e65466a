using System.Text.Json;
using TofCloud.Pipeline.Cataloguing;
using TofCloud.Pipeline.Inputs;
using TofCloud.Pipeline.Steps;
using TofCloud.Pipeline.Storage;
using TofCloud.Pipeline.Tables.Reading;

namespace TofCloud.Functions.Erasing;

/// <param name="IsBlank">It was read, and has no peak.</param>
internal sealed record ListedSpectrum(string Path, string Lab, string Sample, bool IsBlank);

/// <summary>The spectra and files that a published run names. For a file that has been removed since, no other record is left.</summary>
internal sealed class RunInventory
{
    private static readonly string[] Columns = ["path", "lab", "sample", "peaks"];

    private readonly ILookup<string, InputDigest[]> sourcesByKey;

    private RunInventory(List<ListedSpectrum> spectra, Dictionary<string, InputDigest> files)
    {
        (Spectra, Files) = (spectra, files.Values);
        sourcesByKey = Source.Group(files.Keys.Select(path => new InputFile(path, path, Version: null))).ToLookup(
            source => SpectrumNames.KeyOf(source.ToFileGroup().Key + "/")[..^1],
            source => source.Files.Select(file => files[file.Path]).ToArray());
    }

    public IReadOnlyList<ListedSpectrum> Spectra { get; }

    public IEnumerable<InputDigest> Files { get; }

    public static async Task<RunInventory> ReadAsync(IStore results, CancellationToken cancellation)
    {
        List<ListedSpectrum> spectra = [];
        await foreach (RowGroup group in RowGroup.ReadAsync(results, "spectra", Columns.Contains, cancellation))
        {
            (string?[] labs, string?[] samples, var peaks) = (group.Texts("lab"), group.Texts("sample"), (int?[])group.Find("peaks")!);
            ListedSpectrum SpectrumAt(string? path, int row) => new(path!, labs[row]!, samples[row]!, IsBlank: peaks[row] == 0);
            spectra.AddRange(group.Texts("path").Select(SpectrumAt));
        }

        using JsonDocument record = JsonDocument.Parse(await results.RequireAsync(RunRecord.FileName, cancellation));
        IEnumerable<InputDigest> files = record.RootElement.GetProperty("inputs").EnumerateArray().Select(input => new InputDigest(
            input.GetProperty("path").ToString(), input.GetProperty("bytes").GetInt64(), input.GetProperty("sha256").ToString()));
        return new RunInventory(spectra, files.DistinctBy(file => file.Path).ToDictionary(file => file.Path));
    }

    /// <summary>The files that a spectrum came from, the main one first. None if they could not be opened.</summary>
    public InputDigest[] FilesOf(ListedSpectrum spectrum)
    {
        // A spectrum's path is that of its source, and goes on with an entry, an id or a copy's number where the source has several.
        for (int end = spectrum.Path.Length; end > 0; end = spectrum.Path.LastIndexOfAny(['/', '#', '~'], end - 1))
        {
            if (sourcesByKey[spectrum.Path[..end]].FirstOrDefault() is { } files)
            {
                return files;
            }
        }

        return [];
    }
}
