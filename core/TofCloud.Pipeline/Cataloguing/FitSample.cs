namespace TofCloud.Pipeline.Cataloguing;

/// <summary>A bounded, deterministic sample in which a small laboratory has as much say as a large one.</summary>
internal static class FitSample
{
    private const double GoldenSection = 0.6180339887498949;

    public static CatalogEntry[] Draw(IReadOnlyList<CatalogEntry> entries, int size) =>
    [
        .. Enumerable.Range(0, entries.Count)
            .Where(i => entries[i] is { IsSurvey: true, DuplicateOf: null, Item.Fingerprint: not 0 })
            .GroupBy(i => (entries[i].Lab, entries[i].Mode))
            .SelectMany(lab => Spread([.. lab], size))
            .OrderBy(pick => pick.Turn)
            .Take(size)
            .Select(pick => pick.Entry)
            .Order()
            .Select(i => entries[i]),
    ];

    /// <summary>
    /// The numbers below a count, so that the first few already cover it evenly. Unlike a fixed stride, golden-section steps cannot
    /// fall in step with a plate's layout.
    /// </summary>
    public static IEnumerable<int> InSpreadOrder(int count) => Enumerable.Range(0, count).OrderBy(i => i * GoldenSection % 1);

    private static IEnumerable<Pick> Spread(int[] lab, int size) =>
        InSpreadOrder(lab.Length).Take(size).Select((i, turn) => new Pick(lab[i], turn));

    private sealed record Pick(int Entry, int Turn);
}
