using TofCloud.Core.Alignment;
using TofCloud.Core.Ionization;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Writers;
using TofCloud.Pipeline.Aligning;
using TofCloud.Pipeline.Cataloguing;
using TofCloud.Pipeline.Measuring;
using TofCloud.Pipeline.Processing;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Pipeline.Export;

/// <summary>The spectra in which each molecule appears once, whatever ions it formed.</summary>
internal static class MolecularExport
{
    public const string SpectraFile = "molecular.mzML";

    public static async Task WriteAsync(RunContext context, CancellationToken cancellation)
    {
        MoleculeSettings settings = (await context.SettingsAsync(cancellation)).Molecules;
        RunModel model = await RunModel.CompleteAsync(context, cancellation);
        int count = settings.ExportSpectra && model.HasMasses
            ? await context.ChunksAsync<PeakRows>(ScratchNames.PeakRows, cancellation).SelectMany(rows => rows)
                .CountAsync(HasMasses, cancellation)
            : 0;
        if (count == 0)
        {
            return;
        }

        int chunks = (await context.CatalogAsync(cancellation)).Chunks;
        await context.Results.WriteAsync(
            SpectraFile,
            async stream =>
            {
                var description = new MzMLDescription { Processing = [MzMLDescription.BaselineReduction, MzMLDescription.MzCalibration] };
                using var writer = new MzMLWriter(stream, count, description);
                for (int chunk = 0; chunk < chunks; chunk++)
                {
                    await WriteChunkAsync(context, model, settings.States, chunk, writer, cancellation);
                }

                writer.Complete();
            },
            cancellation);
    }

    private static bool HasMasses(PeakRows spectrum) => spectrum.Aligned is [.., { MzOrNs: > 0 }];

    private static async Task WriteChunkAsync(
        RunContext context, RunModel model, MolecularStates mode, int chunk, MzMLWriter writer, CancellationToken cancellation)
    {
        CatalogEntry[] entries = await StoredSpectra.EntriesAsync(context, chunk, cancellation);
        SpectrumAlignment?[] alignments = await AlignStep.LoadAsync(context, chunk, cancellation);
        SpectrumResult?[] results = await StoredSpectra.ResultsAsync(context, entries, withTraces: true, cancellation);
        PeakRows[] spectra = await context.Scratch.LoadListAsync<PeakRows>(ScratchNames.PeakRows(chunk), cancellation);
        foreach (PeakRows spectrum in spectra.Where(HasMasses))
        {
            int i = Array.FindIndex(entries, entry => entry.Path == spectrum.Path);
            SpectrumResult result = results[i]!;
            Peak[] molecules = MolecularSpectrum.PeaksOf(spectrum.Raw, PeakIons.StatesOf(spectrum, model).States, mode);
            (double[] places, double[] intensity) = result.Trace is { } trace
                ? MolecularSpectrum.Draw(molecules, trace)
                : ([.. molecules.Select(peak => peak.MzOrNs)], [.. molecules.Select(peak => (double)peak.Height)]);
            double[] mz = Array.ConvertAll(places, SpectrumAxis.Of(model, entries[i], result, alignments[i]!).ToAligned);

            // The earliest points of a record may have no mass.
            int first = Array.FindLastIndex(mz, value => !(value > 0)) + 1;
            SpectrumInfo info = result.Header.Info with { Title = spectrum.Path };
            writer.Write(new Spectrum(mz.AsMemory(first), intensity.AsMemory(first), info: info));
        }
    }
}
