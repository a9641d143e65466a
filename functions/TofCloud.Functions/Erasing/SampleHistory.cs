using TofCloud.Functions.Uploads;
using TofCloud.Pipeline.Inputs;

namespace TofCloud.Functions.Erasing;

/// <param name="Lab">Null for every laboratory.</param>
internal sealed record SampleName(string Sample, string? Lab)
{
    public bool Is(string lab, string? sample) => (Lab ?? lab) == lab && sample is not null && Sample.Normalize() == sample.Normalize();
}

/// <summary>Everything that is or was a sample, gathered first from earlier runs and then from the files of today.</summary>
internal sealed class SampleHistory(SampleName name)
{
    private readonly HashSet<(string Path, string Sha256)> versions = [];
    private readonly HashSet<string> ownedWhole = [];

    public SampleName Name => name;

    /// <summary>Those of its spectra.</summary>
    public SortedSet<string> Paths { get; } = new(StringComparer.Ordinal);

    public SortedSet<string> Labs { get; } = new(StringComparer.Ordinal);

    public HashSet<WithdrawnFile> Files { get; } = [];

    public void Add(RunInventory run)
    {
        if (!run.Spectra.Any(spectrum => name.Is(spectrum.Lab, spectrum.Sample)))
        {
            return;
        }

        foreach (IGrouping<InputDigest[], ListedSpectrum> source in run.Spectra.GroupBy(run.FilesOf))
        {
            ListedSpectrum[] ours = [.. source.Where(spectrum => name.Is(spectrum.Lab, spectrum.Sample))];
            Add(source.Key, ours, isWhole: ours.Length == source.Count());
        }
    }

    /// <param name="files">Of one source, the main one first.</param>
    /// <param name="isWhole">Whether the source holds nothing but these spectra.</param>
    public void Add(IReadOnlyList<InputDigest> files, IReadOnlyList<ListedSpectrum> spectra, bool isWhole)
    {
        Paths.UnionWith(spectra.Select(spectrum => spectrum.Path));
        Labs.UnionWith(spectra.Select(spectrum => spectrum.Lab));
        if (spectra.Count > 0 && files is [var main, ..])
        {
            bool isMeasurement = main.Bytes > 0 && spectra.Any(spectrum => !spectrum.IsBlank);
            Files.UnionWith(files.Select(file => WithdrawnFile.Of(file, isMeasurement && file == main)));
            versions.UnionWith(spectra.Select(spectrum => (spectrum.Path, main.Sha256)));
            ownedWhole.UnionWith(isWhole ? [main.Sha256] : []);
        }
    }

    /// <summary>Takes back a source that turns out to be another sample's.</summary>
    public void Disown(IReadOnlyList<InputDigest> files, IEnumerable<string> spectrumPaths)
    {
        Files.ExceptWith(files.SelectMany(file => new[] { WithdrawnFile.Of(file, true), WithdrawnFile.Of(file, false) }));
        Paths.ExceptWith(spectrumPaths);
    }

    public bool Had(string spectrumPath, InputDigest main) => versions.Contains((spectrumPath, main.Sha256));

    /// <summary>Whether the file has the bytes of one that holds a measurement of the sample, under whatever name.</summary>
    public bool IsCopy(InputDigest main) => Files.Contains(WithdrawnFile.Of(main, isMeasurement: true));

    public bool OwnsWhole(InputDigest main) => ownedWhole.Contains(main.Sha256);

    public bool IsIn(RunInventory run) =>
        run.Spectra.Any(spectrum => name.Is(spectrum.Lab, spectrum.Sample) || Paths.Contains(spectrum.Path))
        || run.Files.Any(file => IsCopy(file) || Files.Contains(WithdrawnFile.Of(file, isMeasurement: false)));
}
