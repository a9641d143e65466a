using TofCloud.Core.Averaging;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Sheets;
using TofCloud.Formats.Writers;
using TofCloud.Pipeline.Cataloguing;
using TofCloud.Pipeline.Inputs;

namespace TofCloud.Pipeline.Averaging;

/// <summary>Writes one averaged raw spectrum per group of traces into an empty folder, with the shifts and a sample sheet.</summary>
internal sealed record Combination(IReadOnlyList<InputFile> Files, string OutFolder)
{
    public const string SpectraFolder = "spectra", ShiftsFile = "shifts.csv", SheetFile = "sheet.csv";

    private static readonly Comparer<string> ByPath = Comparer<string>.Create(PathOrder.Compare);

    private readonly List<string> warnings = [];

    /// <summary>About names and the sheet, once it has run.</summary>
    public IReadOnlyList<string> Warnings => warnings;

    public SampleSheet? Sheet { get; init; }

    public AverageBy Grouping { get; init; }

    public AveragingSettings Settings { get; init; } = new();

    /// <summary>The results appear only when they are whole, and only if there is at least one average.</summary>
    /// <returns>One row per input spectrum, in order of path.</returns>
    public IReadOnlyList<TraceRow> Run(CancellationToken cancellation)
    {
        DirectoryInfo staged = Directory.CreateDirectory(Path.Join(OutFolder, ".unfinished"));
        try
        {
            TraceRow[] rows = [.. WriteAverages(staged.FullName, cancellation).OrderBy(row => row.Path, ByPath)];
            if (rows.Any(row => row.Average is not null))
            {
                CombineTables.WriteShifts(Path.Join(staged.FullName, ShiftsFile), rows);
                CombineTables.WriteSheet(Path.Join(staged.FullName, SheetFile), rows, Sheet?.Columns ?? []);
                foreach (string name in new[] { SpectraFolder, SheetFile, ShiftsFile })
                {
                    Directory.Move(Path.Join(staged.FullName, name), Path.Join(OutFolder, name));
                }
            }

            return rows;
        }
        finally
        {
            staged.Delete(recursive: true);
        }
    }

    private static void Write(CombinedSpectrum combined, string sample, string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        using FileStream file = File.Create(path);
        SpectrumInfo info = combined.Average.Info;
        var description = new MzMLDescription { Sample = sample, Instrument = info.Instrument, AcquiredAt = info.AcquiredAt };
        using var writer = new MzMLWriter(file, count: 1, description);
        writer.Write(combined.Average);
        writer.Complete();
    }

    private TraceRow[] WriteAverages(string folder, CancellationToken cancellation)
    {
        using var spool = new TraceSpool(Path.Join(folder, "traces"));
        var found = new TraceGroups(spool, Sheet, Grouping);
        foreach (Source source in Source.Group(Files))
        {
            found.Read(source, cancellation);
        }

        found.Name();
        warnings.AddRange(found.Warnings);
        var names = new AverageNames();
        (ParkedTrace[] Traces, string Name)[] groups =
            [.. found.Traces.GroupBy(trace => trace.Key).Select(group => (group.ToArray(), names.Next(group.Key)))];
        var rows = new TraceRow[groups.Length][];
        try
        {
            Parallel.For(
                0,
                groups.Length,
                new ParallelOptions { CancellationToken = cancellation, MaxDegreeOfParallelism = Environment.ProcessorCount },
                i => rows[i] = WriteAverage(groups[i].Traces, groups[i].Name, spool, folder));
        }
        catch (AggregateException failures) when (failures.InnerException is IOException or UnauthorizedAccessException)
        {
            throw new IOException(failures.InnerException.Message, failures);
        }

        return [.. rows.SelectMany(group => group), .. found.Failures];
    }

    private TraceRow[] WriteAverage(ParkedTrace[] traces, string name, TraceSpool spool, string folder)
    {
        CombinedSpectrum combined;
        try
        {
            combined = TraceAverager.Combine([.. traces.Select(trace => spool.Fetch(trace.Ticket))], Settings);
        }
        catch (Exception error) when (error is not (IOException or OutOfMemoryException))
        {
            // One sample must not stop the others.
            return [.. traces.Select(trace => trace.Row with { Message = $"Its group could not be averaged. {error.Message}" })];
        }

        Write(combined, traces[0].Key.Sample, Path.Join(folder, SpectraFolder, name));
        string? whyUnshifted = traces.Length - combined.LeftOut.Length > 1 && Settings.Shift != ShiftModel.None
            ? "It shares too few strong peaks with its group to be shifted, and was averaged as it is. Check that it belongs there."
            : null;
        const string WhyLeftOut = "It has almost none of its group's peaks, so it counts as a failed acquisition and was left out.";
        TraceRow Averaged(TraceRow row, TraceShift? shift) => row with
        {
            Status = shift is null ? TraceStatus.Unshifted : TraceStatus.Shifted,
            Message = shift is null ? whyUnshifted : null,
            Average = name,
            Shift = shift,
            WidthRatio = combined.Sharpening,
        };
        return [.. traces.Select((trace, i) =>
            combined.LeftOut.Contains(i) ? trace.Row with { Message = WhyLeftOut } : Averaged(trace.Row, combined.Shifts[i]))];
    }
}
