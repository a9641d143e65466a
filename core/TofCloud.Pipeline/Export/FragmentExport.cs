using TofCloud.Core.Fragments;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Readers.MzML;
using TofCloud.Formats.Writers;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Tables;

namespace TofCloud.Pipeline.Export;

/// <summary>The peaks of MS/MS spectra, as files that search engines read.</summary>
internal static class FragmentExport
{
    public static async Task WriteMgfAsync(RunContext context, CancellationToken cancellation)
    {
        async Task WriteAsync(Stream stream)
        {
            using var writer = new MgfWriter(stream);
            await ForEachPeakListAsync(context, (spectrum, _) => writer.Write(spectrum), cancellation);
        }

        if ((await context.CatalogAsync(cancellation)).FragmentSpectra > 0)
        {
            await context.Results.WriteAsync("fragments.mgf", WriteAsync, cancellation);
        }
    }

    public static async Task WriteMzMLAsync(RunContext context, CancellationToken cancellation)
    {
        int count = (await context.CatalogAsync(cancellation)).FragmentSpectra;
        FragmentSettings settings = (await context.SettingsAsync(cancellation)).Fragments;
        bool hasCharges = settings.Deisotoping != DeisotopingMethod.None;
        async Task WriteAsync(Stream stream)
        {
            Term[] steps = [MzMLDescription.PeakPicking, MzMLDescription.Deisotoping, MzMLDescription.ChargeDeconvolution];
            var description = new MzMLDescription { Processing = steps[..(!hasCharges ? 1 : settings.ConvertToSinglyCharged ? 3 : 2)] };
            using var writer = new MzMLWriter(stream, count, description);
            await ForEachPeakListAsync(context, (spectrum, charges) => writer.Write(spectrum, hasCharges ? charges : []), cancellation);
            writer.Complete();
        }

        if (count > 0)
        {
            await context.Results.WriteAsync("fragments.mzML", WriteAsync, cancellation);
        }
    }

    private static async Task ForEachPeakListAsync(RunContext context, Action<Spectrum, int[]> write, CancellationToken cancellation)
    {
        bool asSinglyCharged = (await context.SettingsAsync(cancellation)).Fragments.ConvertToSinglyCharged;
        await foreach (FragmentScan[] scans in FragmentScan.ChunksAsync(context, cancellation))
        {
            foreach ((Spectrum spectrum, int[] charges) in scans.Select(scan => scan.ToPeakList(asSinglyCharged)))
            {
                write(spectrum, charges);
            }
        }
    }
}
