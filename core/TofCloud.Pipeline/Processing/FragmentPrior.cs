using TofCloud.Core.Fragments;
using TofCloud.Core.Fragments.Centroiding;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Configuration;

namespace TofCloud.Pipeline.Processing;

/// <summary>What is learned from a file's first MS/MS spectra and applied to all of them.</summary>
/// <param name="Peaks">How many peaks the law rests on; none for the published fallback.</param>
internal sealed record FragmentPrior(FragmentWidth Width, int Peaks) : IStorable<FragmentPrior>
{
    /// <summary>A chromatographic run starts with nearly empty scans, so learning goes on until it has seen this many.</summary>
    private const int EnoughPeaks = 100;

    /// <summary>Called for each part of a source, in order, with what the parts before it gave. Must not throw.</summary>
    public static FragmentPrior Learn(FragmentPrior? earlier, IReadOnlyList<Spectrum> part, Settings settings)
    {
        earlier ??= new FragmentPrior(FragmentWidth.Published, 0);
        return earlier.Peaks < EnoughPeaks
            && part.Any(spectrum => spectrum.Info.MsLevel > 1)
            && WidthLearner.Learn(part.Where(spectrum => spectrum.Info.MsLevel > 1), settings.Fragments, out int peaks) is { } width
            && peaks > earlier.Peaks
                ? new FragmentPrior(width, peaks)
                : earlier;
    }

    public static FragmentPrior ReadFrom(BinaryReader reader) => new(reader.ReadValue<FragmentWidth>(), reader.ReadInt32());

    public void WriteTo(BinaryWriter writer)
    {
        writer.WriteValue(Width);
        writer.Write(Peaks);
    }
}
