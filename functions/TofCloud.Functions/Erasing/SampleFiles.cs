using TofCloud.Functions.Uploads;
using TofCloud.Pipeline.Cataloguing;
using TofCloud.Pipeline.Inputs;
using TofCloud.Pipeline.Processing;

namespace TofCloud.Functions.Erasing;

/// <summary>A source as it is uploaded now, with its spectra under the names that a run would give them.</summary>
internal sealed record NamedSource(Source Source, SourceManifest Manifest, SpectrumIdentity[] Spectra)
{
    /// <summary>Null when it could not be opened.</summary>
    public InputDigest? Main => Manifest.Inputs is [var main, ..] ? main : null;

    public ListedSpectrum[] Listed(Func<SpectrumIdentity, bool> isWanted) =>
    [
        .. from pair in Spectra.Zip(Manifest.Items)
           where isWanted(pair.First)
           select new ListedSpectrum(pair.First.Path, pair.First.Lab, pair.First.Sample, pair.Second is { Failure: null, Fingerprint: 0 }),
    ];
}

/// <summary>Decides which of a dataset's present files go with a sample, and completes the sample's history with them.</summary>
internal sealed class SampleFiles
{
    // The instrument writes a Bruker spectrum to sample/spot/number/mode.
    private const int FoldersAboveSpectrum = 3;

    private readonly SampleHistory history;

    /// <param name="files">All of the dataset's files, also an instrument's side files, which belong to no source.</param>
    public SampleFiles(SampleHistory history, IReadOnlyList<NamedSource> sources, IEnumerable<InputFile> files)
    {
        this.history = history;
        List<NamedSource> undecided = [.. sources.Where(source => source.Spectra.Length > 0).Where(source => !TakeByName(source))];
        NamedSource[] others = [.. undecided.Where(source => !TakeAsCopy(source))];
        Staying = [.. others.SelectMany(source => source.Spectra)];

        // One file can describe several spectra, as a Biotyper's info does.
        Going.ExceptWith(others.SelectMany(source => source.Source.Files));
        history.Files.ExceptWith(others.SelectMany(source => source.Manifest.Inputs).Select(file => WithdrawnFile.Of(file, false)));

        IEnumerable<InputFile> ofSpectra = sources.Where(source => source.Spectra.Length > 0).SelectMany(source => source.Source.Files);
        SideFiles = OwnAmong(files.Except(ofSpectra));
        Going.UnionWith(SideFiles);
    }

    public HashSet<InputFile> Going { get; } = [];

    /// <summary>Those of <see cref="Going"/> that are part of no spectrum, and whose hashes the history therefore lacks.</summary>
    public InputFile[] SideFiles { get; }

    /// <summary>The spectra of other samples.</summary>
    public IReadOnlyList<SpectrumIdentity> Staying { get; }

    public List<string> Obstacles { get; } = [];

    public List<string> Notes { get; } = [];

    /// <returns>Whether the source has been dealt with.</returns>
    private bool TakeByName(NamedSource source)
    {
        bool WasOurs(SpectrumIdentity spectrum) => source.Main is { } main && history.Had(spectrum.Path, main);

        // A name that the sheet gives now overrules an earlier one, which may have been a mistake.
        ListedSpectrum[] ours = source.Listed(
            spectrum => history.Name.Is(spectrum.Lab, spectrum.Sample) || (WasOurs(spectrum) && spectrum.Row?.Sample is null));
        if (ours.Length > 0)
        {
            Take(source, ours);
        }
        else if (source.Spectra.FirstOrDefault(WasOurs) is { } renamed)
        {
            history.Disown(source.Manifest.Inputs, source.Spectra.Select(spectrum => spectrum.Path));
            Notes.Add($"{renamed.Path} had this name in an earlier run, but the sheet now calls it '{renamed.Sample}'. It stays.");
        }

        return ours.Length > 0;
    }

    private bool TakeAsCopy(NamedSource source)
    {
        ListedSpectrum[] all = source.Listed(_ => true);
        if (source.Main is not { } main || !history.IsCopy(main) || source.Manifest.Items.All(item => item.Fingerprint == 0))
        {
            return false;
        }

        if (history.Name.Lab is { } own && all.Any(spectrum => spectrum.Lab != own))
        {
            Obstacles.Add("Another laboratory has uploaded a copy of this sample. An administrator can withdraw both, without --lab.");
        }
        else if (history.OwnsWhole(main))
        {
            Notes.Add($"{main.Path} has the same bytes as a file of this sample, and goes too.");
            Take(source, all);
        }
        else
        {
            Obstacles.Add($"{main.Path} is a copy of a file that holds this sample among others. Upload it again without the sample.");
        }

        return true;
    }

    private void Take(NamedSource source, ListedSpectrum[] ours)
    {
        int others = source.Spectra.Length - ours.Length;
        history.Add(source.Manifest.Inputs, ours, isWhole: others == 0);
        if (others == 0)
        {
            Going.UnionWith(source.Source.Files);
        }
        else
        {
            Obstacles.Add(
                $"{source.Source.Main.Path} also holds {others} {(others == 1 ? "spectrum" : "spectra")} of other samples. Upload it again "
                + $"under the same name without {string.Join(", ", ours.Select(spectrum => spectrum.Path))}, then repeat the withdrawal.");
        }
    }

    /// <summary>Files that are no spectra go if they bear the sample's name, or lie in an instrument's folder that holds only it.</summary>
    private InputFile[] OwnAmong(IEnumerable<InputFile> sideFiles)
    {
        HashSet<string> folders = [.. history.Paths.SelectMany(OwnFolders)];
        folders.ExceptWith(Staying.SelectMany(spectrum => FoldersOf(spectrum.Path)));

        // macOS keeps a file's attributes beside it, under its name with "._" in front.
        static string StemOf(string name) => Path.GetFileNameWithoutExtension(name is ['.', '_', ..] ? name[2..] : name);
        bool BearsName(string[] parts) => parts.Skip(1).Any(part => history.Name.Is(parts[0], StemOf(part)));
        return [.. sideFiles.Where(file => BearsName(file.Path.Split('/')) || FoldersOf(file.Path).Any(folders.Contains))];
    }

    private static IEnumerable<string> OwnFolders(string spectrumPath) =>
        Path.HasExtension(spectrumPath) ? [] : FoldersOf(spectrumPath).TakeLast(1 + FoldersAboveSpectrum);

    /// <summary>The path and its parents, from just below the laboratory.</summary>
    private static IEnumerable<string> FoldersOf(string path)
    {
        string[] parts = path.Split('/');
        return Enumerable.Range(2, parts.Length - 1).Select(depth => string.Join('/', parts[..depth]));
    }
}
