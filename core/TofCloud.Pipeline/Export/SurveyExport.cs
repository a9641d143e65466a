using System.Runtime.CompilerServices;
using TofCloud.Core.Alignment;
using TofCloud.Core.Peaks;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Readers.MzML;
using TofCloud.Formats.Writers;
using TofCloud.Pipeline.Aligning;
using TofCloud.Pipeline.Cataloguing;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Processing;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Pipeline.Export;

/// <summary>The survey spectra and their peak lists as mzML, on the dataset's mass axis. Each has its path as its title.</summary>
internal static class SurveyExport
{
    public const string TracesFile = "processed.mzML";
    public const string PeaksFile = "peaks.mzML";

    private static readonly Term[] OfTraces = [MzMLDescription.BaselineReduction, MzMLDescription.MzCalibration];
    private static readonly Term[] OfPeaks =
        [MzMLDescription.BaselineReduction, MzMLDescription.PeakPicking, MzMLDescription.MzCalibration];

    private delegate IEnumerable<(double Mz, double Intensity)> AlignedPoints(SpectrumResult result, SpectrumAxis axis);

    public static string FileOf(SpectrumStage stage) => $"{stage.ToString().ToLowerInvariant()}.mzML";

    public static async Task WriteTracesAsync(RunContext context, CancellationToken cancellation)
    {
        OutputSettings output = (await context.SettingsAsync(cancellation)).Output;
        if (output.Mzml)
        {
            await WriteAsync(context, TracesFile, Representation.Profile, OfTraces, TraceOf, cancellation);
        }

        foreach (SpectrumStage stage in output.Stages.Distinct())
        {
            Term[] steps = stage == SpectrumStage.Raw ? [MzMLDescription.MzCalibration] : OfTraces;
            AlignedPoints pointsOf = (result, axis) => StageOf(result, stage, axis);
            await WriteAsync(context, FileOf(stage), Representation.Profile, steps, pointsOf, cancellation);
        }
    }

    public static async Task WritePeaksAsync(RunContext context, CancellationToken cancellation)
    {
        if ((await context.SettingsAsync(cancellation)).Output.Mzml)
        {
            await WriteAsync(context, PeaksFile, Representation.Centroid, OfPeaks, PeaksOf, cancellation);
        }
    }

    private static async Task WriteAsync(
        RunContext context, string name, Representation representation, Term[] steps, AlignedPoints pointsOf,
        CancellationToken cancellation)
    {
        // mzML states its count first, and cannot be without spectra.
        int count = await SpectraAsync(context, representation, pointsOf, cancellation).CountAsync(cancellation);
        if (count == 0)
        {
            return;
        }

        await context.Results.WriteAsync(
            name,
            async stream =>
            {
                using var writer = new MzMLWriter(stream, count, new MzMLDescription { Processing = steps });
                await foreach (Spectrum spectrum in SpectraAsync(context, representation, pointsOf, cancellation))
                {
                    writer.Write(spectrum);
                }

                writer.Complete();
            },
            cancellation);
    }

    private static async IAsyncEnumerable<Spectrum> SpectraAsync(
        RunContext context, Representation representation, AlignedPoints pointsOf, [EnumeratorCancellation] CancellationToken cancellation)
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
                (double Mz, double Intensity)[] points = [.. Rising(pointsOf(result, axis))];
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

    private static IEnumerable<(double Mz, double Intensity)> StageOf(SpectrumResult result, SpectrumStage stage, SpectrumAxis axis) =>
        result.Stages.Where(kept => kept.Stage == stage).SelectMany(kept => kept.MzOrNs.Select(axis.ToAligned).Zip(kept.Intensity));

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
