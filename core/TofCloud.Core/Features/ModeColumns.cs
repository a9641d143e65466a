using TofCloud.Core.Alignment;

namespace TofCloud.Core.Features;

/// <summary>The columns that spectra of one polarity and mode can have.</summary>
/// <param name="Indices">Where each of <paramref name="Own"/> stands among all columns, in rising order.</param>
internal sealed record ModeColumns(FeatureSet Own, int[] Indices)
{
    /// <summary>Each peak's place among all columns, or -1.</summary>
    public int[] Assign(ReadOnlySpan<AlignedPeak> peaks) => Array.ConvertAll(Own.Assign(peaks), own => own < 0 ? own : Indices[own]);
}
