using TofCloud.Core.Spectra;
using TofCloud.Formats.Parsing;
using TofCloud.Formats.Sheets;
using TofCloud.Pipeline.Processing;
using static System.FormattableString;

namespace TofCloud.Pipeline.Cataloguing;

/// <summary>What a spectrum is called, and what it is, beside the others of its dataset.</summary>
/// <param name="CutOff">The evidence that its text is cut off, from its companions.</param>
internal sealed record SpectrumIdentity(string Path, string Lab, string Sample, SheetRow? Row, IonMode Mode, string? CutOff = null);

/// <summary>Gives spectra their laboratory, sample and mode, for a run and for averaging alike.</summary>
internal sealed class DatasetNaming
{
    private const int MostNamed = 3;

    private readonly IReadOnlyList<(string Path, SourceItem Item)> found;
    private readonly SpectrumIdentity[] named;
    private readonly List<string> warnings = [];

    /// <param name="found">In order of path, which must be unique.</param>
    public DatasetNaming(IReadOnlyList<(string Path, SourceItem Item)> found, SampleSheet? sheet)
    {
        this.found = found;
        named = NameEach(sheet);
        SheetWarnings = sheet?.Review(found.Select(spectrum => (spectrum.Path, spectrum.Item.Sample))) ?? [];
        SeparateOrigins();
        FindCutOffText();
    }

    public IReadOnlyList<SpectrumIdentity> Spectra => named;

    public IReadOnlyList<string> Warnings => warnings;

    public IReadOnlyList<string> SheetWarnings { get; }

    private static string Listed(IEnumerable<string> names) =>
        string.Join(", ", names.Take(MostNamed)) + (names.Skip(MostNamed).Any() ? " and others" : "");

    private SpectrumIdentity[] NameEach(SampleSheet? sheet)
    {
        // A file that does not give its mode, such as text, goes with those that do, if they agree.
        bool AllSay(Func<SourceItem, bool?> says) =>
            found.Where(spectrum => spectrum.Item.MsLevel == 1).Select(spectrum => says(spectrum.Item)).OfType<bool>().Distinct().ToArray()
                is [true];
        (bool isNegative, bool isReflector) = (AllSay(item => item.IsNegativeMode), AllSay(item => item.IsReflectorMode));
        int ColumnOf(string name) => sheet?.Columns.ToList().FindIndex(column => column.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? -1;
        (int polarities, int analysers) = (ColumnOf("polarity"), ColumnOf("mode"));
        static bool? IsReflector(string? mode) => mode?.ToLowerInvariant() switch { "reflector" => true, "linear" => false, _ => null };
        Spellings labs = new();
        SpectrumIdentity[] each =
        [
            .. from spectrum in found
               let item = spectrum.Item
               let row = sheet?.Match(spectrum.Path, item.Sample)
               let lab = labs.First(row?.Lab ?? SpectrumNames.LabOf(spectrum.Path))
               let ownPolarity = Labels.IsNegative(row?.Values.ElementAtOrDefault(polarities)) ?? item.IsNegativeMode
               let ownAnalyser = IsReflector(row?.Values.ElementAtOrDefault(analysers)) ?? item.IsReflectorMode
               let polarity = ownPolarity ?? isNegative ? IonMode.Negative : default
               let analyser = ownAnalyser ?? isReflector ? IonMode.Reflector : default
               select new SpectrumIdentity(
                   spectrum.Path, lab, row?.Sample ?? item.Sample ?? SpectrumNames.SampleOf(spectrum.Path), row, polarity | analyser),
        ];
        warnings.AddRange(
            labs.Variants.Select(same => $"'{same.First}' and '{same.Other}' were taken for one laboratory, '{same.First}'."));
        return each;
    }

    /// <summary>Every plate has a spot A1, so a name that comes from a path means one sample only within its folder.</summary>
    private void SeparateOrigins()
    {
        List<string> separated = [];
        IEnumerable<int> unlisted = Enumerable.Range(0, named.Length)
            .Where(i => named[i].Row?.Sample is null && found[i].Item.Failure is null);
        foreach (int[] namesakes in unlisted.GroupBy(i => (named[i].Lab, named[i].Sample)).Select(group => group.ToArray()).ToList())
        {
            string[]?[] origins = [.. namesakes.Select(i => SpectrumNames.OriginOf(named[i].Path, found[i].Item.Sample))];
            string[][] known = [.. origins.OfType<string[]>()];
            if (known.All(origin => origin.SequenceEqual(known[0])))
            {
                continue;
            }

            int shared = known.Min(origin => origin.AsSpan().CommonPrefixLength(known[0]));
            foreach ((int i, string[]? origin) in namesakes.Zip(origins).Where(pair => pair.Second is not null))
            {
                named[i] = named[i] with { Sample = string.Join('/', [.. origin![shared..], named[i].Sample]) };
            }

            separated.AddRange(namesakes.Select(i => named[i].Sample).Distinct());
        }

        if (separated.Count > 0)
        {
            warnings.Add(
                Invariant($"{separated.Count} samples share a name with one in another folder or table, and were kept apart: ")
                + $"{Listed(separated)}. If they are replicates, give them one 'sample' in a sample sheet.");
        }
    }

    private void FindCutOffText()
    {
        IEnumerable<int> texts = Enumerable.Range(0, named.Length).Where(i => found[i].Item.Extent is not null);
        foreach (int[] companions in texts.GroupBy(i => (named[i].Lab, named[i].Mode)).Select(group => group.ToArray()).ToList())
        {
            string?[] evidence =
                CutOffText.Find([.. companions.Select(i => (SpectrumNames.FileOf(named[i].Path), found[i].Item.Extent!.Value))]);
            foreach ((int i, string? cutOff) in companions.Zip(evidence).Where(pair => pair.Second is not null))
            {
                named[i] = named[i] with { CutOff = cutOff };
            }
        }
    }
}
