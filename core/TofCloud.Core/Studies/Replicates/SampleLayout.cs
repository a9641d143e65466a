namespace TofCloud.Core.Studies.Replicates;

/// <summary>Which spectra are replicates. A set is the spectra of one sample in one laboratory; all are numbered from 0.</summary>
internal sealed class SampleLayout(int[] setOfSpectrum, int[] labOfSet, int[] sampleOfSet)
{
    public int[] SetOfSpectrum => setOfSpectrum;

    public int[] LabOfSet => labOfSet;

    public int[] SampleOfSet => sampleOfSet;

    public int Sets => labOfSet.Length;

    public int Labs { get; } = labOfSet.DefaultIfEmpty(-1).Max() + 1;

    public int Samples { get; } = sampleOfSet.DefaultIfEmpty(-1).Max() + 1;

    /// <summary>Whether any sample was measured in several laboratories.</summary>
    public bool SharesSamples => Samples < Sets;

    /// <summary>Numbers laboratories, samples and sets in the order in which they first appear.</summary>
    public static SampleLayout Of<TLab, TSample>(IEnumerable<(TLab Lab, TSample Sample)> spectra)
        where TLab : notnull
        where TSample : notnull
    {
        Dictionary<TLab, int> labs = [];
        Dictionary<TSample, int> samples = [];
        OrderedDictionary<(int Lab, int Sample), int> sets = [];
        int[] setOf = [.. spectra.Select(one => NumberOf(sets, (NumberOf(labs, one.Lab), NumberOf(samples, one.Sample))))];
        return new SampleLayout(setOf, [.. sets.Keys.Select(set => set.Lab)], [.. sets.Keys.Select(set => set.Sample)]);
    }

    public int LabOf(int spectrum) => labOfSet[setOfSpectrum[spectrum]];

    public int SampleOf(int spectrum) => sampleOfSet[setOfSpectrum[spectrum]];

    /// <summary>The layout of some of the spectra, numbered anew.</summary>
    public SampleLayout Restrict(IEnumerable<int> spectra) => Of(spectra.Select(spectrum => (LabOf(spectrum), SampleOf(spectrum))));

    private static int NumberOf<T>(IDictionary<T, int> numbers, T key) =>
        numbers.TryGetValue(key, out int number) ? number : numbers[key] = numbers.Count;
}
