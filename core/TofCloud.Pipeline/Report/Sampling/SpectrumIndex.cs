using System.Text.Json;
using TofCloud.Core.Studies.Scorecards;
using TofCloud.Formats.Reading;
using TofCloud.Pipeline.Assessing;
using TofCloud.Pipeline.Cataloguing;
using TofCloud.Pipeline.Measuring;
using TofCloud.Pipeline.Report.Page;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Pipeline.Report.Sampling;

/// <summary>The names and figures of the spectra that the page can find and put on its plate maps.</summary>
internal sealed class SpectrumIndex
{
    private const int LongestText = 600;
    private const double GoldenSection = 0.6180339887498949;

    private readonly List<IndexedSpectrum> spectra = [];
    private string[] labs = [];

    public int Count => spectra.Count;

    public bool HasSpots => spectra.Exists(spectrum => spectrum.Figures?.Spot is not null);

    /// <summary>
    /// All spectra while they fit. Beyond that, an even share, those with a trace, and the first that failed or are flagged.
    /// </summary>
    public static async Task<SpectrumIndex> LoadAsync(RunDigest run, SampledTrace[] traces, CancellationToken cancellation)
    {
        var index = new SpectrumIndex { labs = [.. run.LabNames] };
        Dictionary<string, int> labs = index.labs.Index().ToDictionary(lab => lab.Item, lab => lab.Index);
        HashSet<int> traced = [.. traces.Select(trace => trace.Source.Position)];
        var circumstances = new Circumstances(run.Catalog.SheetColumns);
        int position = 0, troubled = 0;
        for (int chunk = 0; chunk < run.Catalog.Chunks; chunk++)
        {
            IStore scratch = run.Context.Scratch;
            Queue<SpectrumFigures> assessed =
                new(await scratch.LoadArrayAsync<SpectrumFigures>(AssessmentNames.Figures(chunk), cancellation));
            foreach (SpectrumRow row in await scratch.LoadListAsync<SpectrumRow>(ScratchNames.SpectrumRows(chunk), cancellation))
            {
                SpectrumFigures? figures = Roster.Includes(row) ? assessed.Dequeue() : null;
                bool hasMessage = row.Status != "ok" && troubled++ < run.Limits.ListedFiles;
                bool isDrawn = position * GoldenSection % 1 * run.Summary.Spectra < run.Limits.ListedSpectra;
                if (isDrawn || hasMessage || traced.Contains(position))
                {
                    int lab = labs[row.Entry.Lab];
                    index.spectra.Add(new IndexedSpectrum(position, row.Entry.Path, row.Entry.Sample, lab, row.Peaks, figures)
                    {
                        Origin = OriginOf(row.Entry),
                        Plate = circumstances.PlateOf(row) ?? "",
                        Flags = row.Status == "ok" ? null : string.Join(", ", row.Flags.DefaultIfEmpty(row.Status)),
                        Message = hasMessage ? row.Message : null,
                        ErrorPpm = figures?.ShiftPpm - run.Summary.Labs[lab].Scorecard?.RightShiftPpm is { } shift ? -shift : double.NaN,
                    });
                }

                position++;
            }
        }

        return index;
    }

    public Html Block() => ChartData.Block(Write, id: "index");

    /// <summary>The file to give to <c>tofcloud inspect</c>, seen from the folder above the laboratory's, and the spectrum in it.</summary>
    private static (string File, string? Part) OriginOf(CatalogEntry entry)
    {
        string[] segments = entry.Item.Path.Split('/');
        int archive = Array.FindIndex(segments, 1, segment => FileGroup.ArchiveStem(segment) is not null);
        if (archive > 0 && archive < segments.Length - 1)
        {
            int first = SpectrumNames.KeyOf(entry.Item.Path) == entry.Item.Path ? 0 : 1;
            return (string.Join('/', segments[first..(archive + 1)]), string.Join('/', segments[(archive + 1)..]));
        }

        string path = entry.Item.Path;
        int id = SpectrumNames.IdStartOf(path);
        return id < 0 ? (path, null) : (path[..id], path[(id + 1)..]);
    }

    private void Write(Utf8JsonWriter json)
    {
        Dictionary<string, int> plates = spectra.Select(one => one.Plate).Distinct().Index().ToDictionary(it => it.Item, it => it.Index);
        json.WriteNames("labs", labs);
        json.WriteNames("plates", plates.Keys);
        json.WriteIntegers("positions", spectra.Select(one => one.Position));
        json.WriteNames("paths", spectra.Select(one => one.Path), LongestText);
        json.WriteNames("files", spectra.Select(one => one.Origin.File == one.Path ? null : one.Origin.File), LongestText);
        json.WriteNames("parts", spectra.Select(one => one.Origin.Part), LongestText);
        json.WriteNames("samples", spectra.Select(one => one.Sample));
        json.WriteNames("flags", spectra.Select(one => one.Flags));
        json.WriteNames("messages", spectra.Select(one => one.Message), LongestText);
        json.WriteIntegers("lab", spectra.Select(one => one.Lab));
        json.WriteIntegers("plate", spectra.Select(one => plates[one.Plate]));
        json.WriteIntegers("rows", spectra.Select(one => one.Figures?.Spot?.Row ?? -1));
        json.WriteIntegers("columns", spectra.Select(one => one.Figures?.Spot?.Column ?? -1));
        json.WriteIntegers("peaks", spectra.Select(one => one.Peaks));
        json.WriteSingles("errorPpm", spectra.Select(one => one.ErrorPpm));
        json.WriteSingles("resolvingPower", spectra.Select(one => one.Figures?.ResolvingPower ?? double.NaN));
        json.WriteSingles("snr", spectra.Select(one => one.Figures?.Snr ?? double.NaN));
    }

    private sealed record IndexedSpectrum(int Position, string Path, string Sample, int Lab, int Peaks, SpectrumFigures? Figures)
    {
        public required (string File, string? Part) Origin { get; init; }

        public required string Plate { get; init; }

        public string? Flags { get; init; }

        public string? Message { get; init; }

        /// <summary>Positive where the file's masses are too high.</summary>
        public double ErrorPpm { get; init; }
    }
}
