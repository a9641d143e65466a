using TofCloud.Core.Studies.Differences;
using TofCloud.Core.Studies.Replicates;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Pipeline.Assessing;

internal sealed record NamedSpectrum(string Lab, string Sample, IReadOnlyList<string?> SheetValues)
{
    public string? this[int column] => SheetValues.ElementAtOrDefault(column);
}

/// <summary>Reads the design of a study from its sample sheet.</summary>
internal sealed class SheetDesign(IReadOnlyList<NamedSpectrum> spectra, IReadOnlyList<string> columns, ComparisonSettings settings)
{
    /// <summary>
    /// Whether a sample's name means the same material in every laboratory. It does not where the sheet describes the
    /// namesakes differently, as when each laboratory has numbered its own patients from 1.
    /// </summary>
    public bool AreNamesShared()
    {
        bool IsConstant<TKey>(int column, Func<NamedSpectrum, TKey> within) =>
            spectra.Where(one => one[column] is not null).GroupBy(within).All(same => same.DistinctBy(one => one[column]).Count() == 1);
        int compared = Circumstances.IndexOf(columns, settings.Column);
        int[] telling = compared >= 0 ? [compared] :
        [
            .. new Circumstances(columns).Traits
                .Where(column => IsConstant(column, one => (one.Lab, one.Sample)) && !IsConstant(column, one => one.Lab)),
        ];
        return telling.Length == 0 || telling.Any(column => IsConstant(column, one => one.Sample));
    }

    /// <returns>Null when no comparison was asked for.</returns>
    /// <exception cref="UnanswerableException">The sheet does not allow it.</exception>
    public StudyDesign? DesignOf(SampleLayout layout) =>
        settings.Column is not { } name ? null
        : RunRequest.MissingColumn(settings, columns) is { } missing ? throw new UnanswerableException(missing)
        : StudyDesign.Of(layout, TraitOf(name, layout), [.. settings.Covariates.Select(other => TraitOf(other, layout))], settings);

    private SampleTrait TraitOf(string name, SampleLayout layout)
    {
        int column = Circumstances.IndexOf(columns, name);
        string?[] values = new string?[layout.Samples];
        foreach ((int index, NamedSpectrum spectrum) in spectra.Index())
        {
            string? first = values[layout.SampleOf(index)] ??= spectrum[column];
            if (spectrum[column] is { } value && value != first)
            {
                throw new UnanswerableException(
                    $"the sample '{spectrum.Sample}' has both '{first}' and '{value}' as its '{name}'. "
                    + "Give different samples different names in the sheet's column 'sample'.");
            }
        }

        return new SampleTrait(columns[column], values);
    }
}
