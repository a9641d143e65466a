using TofCloud.Core.Peaks.Conditioning;
using TofCloud.Core.Peaks.Shapes;
using TofCloud.Core.Spectra;

namespace TofCloud.Core.Peaks;

/// <summary>What signal processing keeps of one spectrum.</summary>
/// <param name="Peaks">In rising order of place.</param>
/// <param name="Notes">Sentences for the user: what a fault means here, or which safe value was used.</param>
/// <param name="TotalIntensity">The sum of the baseline-corrected samples, in the unit of a peak's area.</param>
/// <param name="Trace">Null for a centroided list or an empty spectrum.</param>
internal sealed record ProcessedSpectrum(
    Peak[] Peaks, SpectrumFaults Faults, IReadOnlyList<string> Notes, double TotalIntensity, Trace? Trace)
{
    /// <summary>Null when there is no trace.</summary>
    public Learned? Learned { get; init; }

    /// <summary>The trigger jitter that was undone.</summary>
    public Split Split { get; init; }
}
