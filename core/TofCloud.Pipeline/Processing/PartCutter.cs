using System.IO.Hashing;
using System.Runtime.InteropServices;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Reading;

namespace TofCloud.Pipeline.Processing;

/// <summary>Cuts a source's stream of spectra into parts of bounded size, and notes what went where.</summary>
internal sealed class PartCutter
{
    private const int MostSpectra = 200;

    // 16 MB of m/z and intensity, which bounds both memory and the size of a stored part.
    private const int MostPoints = 1_000_000;

    public List<SourceItem> Items { get; } = [];

    public List<SkippedFile> Skipped { get; } = [];

    public int Parts { get; private set; }

    public IEnumerable<(int Part, IReadOnlyList<Spectrum> Spectra, bool IsLast)> Cut(
        IEnumerable<ReadItem> items, CancellationToken cancellation)
    {
        List<Spectrum> spectra = [];
        long points = 0;
        foreach (ReadItem item in items)
        {
            cancellation.ThrowIfCancellationRequested();
            switch (item)
            {
                case ReadSpectrum { Spectrum: var spectrum }:
                    if (spectra.Count == MostSpectra || points >= MostPoints)
                    {
                        yield return (Parts++, spectra, false);
                        (spectra, points) = ([], 0);
                    }

                    SourceItem found = SourceItem.Of(item.Path, spectrum.Info);
                    Items.Add(found with { Part = Parts, Index = spectra.Count, Fingerprint = FingerprintOf(spectrum) });
                    spectra.Add(spectrum);
                    points += spectrum.Length;
                    break;
                case ReadFailure failure:
                    Items.Add(new SourceItem(item.Path, failure.Message));
                    break;
                case SkippedFile skipped:
                    Skipped.Add(skipped);
                    break;
            }
        }

        if (spectra.Count > 0)
        {
            yield return (Parts++, spectra, true);
        }
    }

    // A profile's axis enters only roughly, so that an export with rounded masses still matches its original.
    private static ulong FingerprintOf(Spectrum spectrum)
    {
        if (!spectrum.Intensity.Span.ContainsAnyExcept(0.0))
        {
            return 0;
        }

        ReadOnlySpan<double> mz = spectrum.Mz.Span;
        long axis = mz.IsEmpty ? 0
            : spectrum.Info.Representation == Representation.Centroid ? (long)XxHash3.HashToUInt64(MemoryMarshal.AsBytes(mz))
            : (long)Math.Round(mz[^1] * 10);
        return XxHash3.HashToUInt64(MemoryMarshal.AsBytes(spectrum.Intensity.Span), seed: axis);
    }
}
