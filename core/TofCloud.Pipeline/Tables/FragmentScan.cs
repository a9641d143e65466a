using System.Runtime.CompilerServices;
using TofCloud.Core.Fragments;
using TofCloud.Core.Spectra;
using TofCloud.Pipeline.Cataloguing;
using TofCloud.Pipeline.Processing;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Pipeline.Tables;

/// <summary>A processed MS/MS spectrum under its final name.</summary>
internal sealed record FragmentScan(string Path, SpectrumInfo Info, Fragment[] Peaks)
{
    /// <summary>Far finer than any time-of-flight measurement, and half as long to write as every digit.</summary>
    private const int MzDecimals = 6;

    /// <summary>Streams the MS/MS spectra of each chunk of the dataset, in the order of the tables.</summary>
    public static async IAsyncEnumerable<FragmentScan[]> ChunksAsync(
        RunContext context, [EnumeratorCancellation] CancellationToken cancellation)
    {
        Catalog catalog = await context.CatalogAsync(cancellation);
        for (int chunk = 0; chunk < (catalog.FragmentSpectra > 0 ? catalog.Chunks : 0); chunk++)
        {
            CatalogEntry[] all = await StoredSpectra.EntriesAsync(context, chunk, cancellation);
            CatalogEntry[] entries = Array.FindAll(all, entry => entry.WasRead && !entry.IsSurvey);
            SpectrumResult?[] results = await StoredSpectra.ResultsAsync(context, entries, withTraces: false, cancellation);
            yield return [.. entries.Zip(results, (entry, result) => Of(entry, result!))];
        }
    }

    /// <summary>The peak list for a search engine, and each peak's charge. A spectrum without a title is given its path.</summary>
    public (Spectrum Spectrum, int[] Charges) ToPeakList(bool asSinglyCharged)
    {
        Fragment[] peaks = asSinglyCharged ? [.. Peaks.Select(peak => peak.AsSinglyCharged()).OrderBy(peak => peak.Mz)] : Peaks;
        double[] mz = new double[peaks.Length], intensity = new double[peaks.Length];
        int[] charges = new int[peaks.Length];
        int last = -1;
        foreach (Fragment peak in peaks)
        {
            // Two charge states of one fragment can meet at one m/z.
            double place = Math.Round(peak.Mz, MzDecimals);
            if (place > (last < 0 ? 0 : mz[last]))
            {
                (mz[++last], charges[last]) = (place, peak.Charge);
            }

            intensity[Math.Max(last, 0)] += peak.Intensity;
        }

        SpectrumInfo info = Info with { Title = Info.Title ?? Path, Representation = Representation.Centroid };
        return (new Spectrum(mz.AsMemory(0, last + 1), intensity.AsMemory(0, last + 1), info: info), charges[..(last + 1)]);
    }

    private static FragmentScan Of(CatalogEntry entry, SpectrumResult result) =>
        new(entry.Path, result.Header.Info, result.Fragments?.Peaks ?? []);
}
