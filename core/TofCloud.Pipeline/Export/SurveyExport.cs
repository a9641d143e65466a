using System.Runtime.CompilerServices;
using TofCloud.Core.Alignment;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Readers.MzML;
using TofCloud.Formats.Writers;
using TofCloud.Pipeline.Aligning;
using TofCloud.Pipeline.Cataloguing;
using TofCloud.Pipeline.Processing;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Pipeline.Export;

/// <summary>The survey spectra and their peak lists as mzML, on the dataset's mass axis. Each has its path as its title.</summary>
internal static class SurveyExport
{
    public const string TracesFile = "processed.mzML";
    public const string PeaksFile = "peaks.mzML";

    public static Task WriteTracesAsync(RunContext context, CancellationToken cancellation) =>
        WriteAsync(context, TracesFile, Representation.Profile, cancellation);

    public static Task WritePeaksAsync(RunContext context, CancellationToken cancellation) =>
        WriteAsync(context, PeaksFile, Representation.Centroid, cancellation);

    private static async Task WriteAsync(RunContext context, string name, Representation representation, CancellationToken cancellation)
    {
        // mzML states its count first, and cannot be without spectra.
        bool isWanted = (await context.SettingsAsync(cancellation)).Output.Mzml;
        int count = isWanted ? await SpectraAsync(context, representation, cancellation).CountAsync(cancellation) : 0;
        if (count == 0)
        {
            return;
        }

        Term[] picking = representation == Representation.Centroid ? [MzMLDescription.PeakPicking] : [];
        await context.Results.WriteAsync(
            name,
            async stream =>
            {
                Term[] steps = [MzMLDescription.BaselineReduction, .. picking, MzMLDescription.MzCalibration];
                using var writer = new MzMLWriter(stream, count, new MzMLDescription { Processing = steps });
                await foreach (Spectrum spectrum in SpectraAsync(context, representation, cancellation))
                {
                    writer.Write(spectrum);
                }

                writer.Complete();
            },
            cancellation);
    }

    private static async IAsyncEnumerable<Spectrum> SpectraAsync(
        RunContext context, Representation representation, [EnumeratorCancellation] CancellationToken cancellation)
    {
        RunModel model = await RunModel.CompleteAsync(context, cancellation);
        int chunks = model.HasMasses ? (await context.CatalogAsync(cancellation)).Chunks : 0;
        bool isProfile = representation == Representation.Profile;
        for (int chunk = 0; chunk < chunks; chunk++)
        {
            CatalogEntry[] entries = await StoredSpectra.EntriesAsync(context, chunk, cancellation);
            SpectrumAlignment?[] alignments = await AlignStep.LoadAsync(context, chunk, cancellation);
            SpectrumResult?[] results = await StoredSpectra.ResultsAsync(context, entries, withTraces: isProfile, cancellation);
            for (int i = 0; i < entries.Length; i++)
            {
                if (results[i] is not { IsSurvey: true } result || alignments[i] is not { } alignment)
                {
                    continue;
                }

                var axis = SpectrumAxis.Of(model, entries[i], result, alignment);
                (double Mz, double Intensity)[] points = [.. Rising(isProfile ? TraceOf(result, axis) : PeaksOf(result, axis))];
                if (points.Length > 0)
                {
                    SpectrumInfo info = result.Header.Info with { Title = entries[i].Path, Representation = representation };
                    double[] mz = Array.ConvertAll(points, point => point.Mz);
                    yield return new Spectrum(mz, Array.ConvertAll(points, point => point.Intensity), info: info);
                }
            }
        }
    }

    private static IEnumerable<(double Mz, double Intensity)> TraceOf(SpectrumResult result, SpectrumAxis axis) =>
        result.Trace is { } trace ? trace.Intensity.Select((height, point) => (axis.ToAligned(trace.MzOrNsAt(point)), (double)height)) : [];

    private static IEnumerable<(double Mz, double Intensity)> PeaksOf(SpectrumResult result, SpectrumAxis axis) =>
        axis.Apply(result.Peaks).Zip(result.Peaks, (aligned, raw) => (aligned.MzOrNs, (double)raw.Height));

    /// <summary>Leaves out the earliest points of a record, to which the corrected axis may give no mass.</summary>
    private static IEnumerable<(double Mz, double Intensity)> Rising(IEnumerable<(double Mz, double Intensity)> points)
    {
        double last = 0;
        foreach ((double mz, double intensity) in points)
        {
            if (mz > last && double.IsFinite(mz))
            {
                last = mz;
                yield return (mz, intensity);
            }
        }
    }
}
