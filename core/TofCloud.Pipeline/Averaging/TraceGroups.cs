using TofCloud.Core.Spectra;
using TofCloud.Formats.Reading;
using TofCloud.Formats.Sheets;
using TofCloud.Pipeline.Cataloguing;
using TofCloud.Pipeline.Inputs;
using TofCloud.Pipeline.Local;
using TofCloud.Pipeline.Processing;

namespace TofCloud.Pipeline.Averaging;

internal enum AverageBy
{
    Sample,
    Spot,
    Lab,
}

/// <summary>What the traces of one average have in common. Modes never mix, nor do traces with and without a mass axis.</summary>
internal sealed record GroupKey(string Lab, string Sample, string? Plate, string? Spot, IonMode Mode, bool HasMz);

internal sealed record ParkedTrace(TraceRow Row, GroupKey Key, long Ticket);

/// <summary>Reads the inputs, and says which average each spectrum belongs to.</summary>
internal sealed class TraceGroups(TraceSpool spool, SampleSheet? sheet, AverageBy grouping)
{
    private const string CutOffCost = "It was left out, or the average would end where it does.";

    private readonly List<FoundTrace> found = [];

    public List<ParkedTrace> Traces { get; } = [];

    public List<TraceRow> Failures { get; } = [];

    public IReadOnlyList<string> Warnings { get; private set; } = [];

    public void Read(Source source, CancellationToken cancellation)
    {
        using var content = new SourceContent(source, new LocalInputs());
        try
        {
            foreach (ReadItem item in content.Read(new ReadSettings()).Where(item => item is not SkippedFile))
            {
                cancellation.ThrowIfCancellationRequested();
                Add(item.Path, (item as ReadSpectrum)?.Spectrum, (item as ReadFailure)?.Message);
            }
        }
        catch (InputUnavailableException error)
        {
            Add(source.Main.Path, null, error.Message);
        }
    }

    /// <summary>Fills <see cref="Traces"/> and <see cref="Failures"/>, in order of path, once all sources are read.</summary>
    public void Name()
    {
        FoundTrace[] ordered = [.. found.OrderBy(trace => trace.Item.Path, Comparer<string>.Create(PathOrder.Compare))];
        var naming = new DatasetNaming([.. ordered.Select(trace => (trace.Item.Path, trace.Item))], sheet);
        Warnings = [.. naming.Warnings, .. naming.SheetWarnings];
        foreach ((FoundTrace trace, SpectrumIdentity name) in ordered.Zip(naming.Spectra))
        {
            string sample = grouping == AverageBy.Lab ? name.Lab : name.Sample;
            string? obstacle = trace.Obstacle ?? (name.CutOff is null ? null : $"{name.CutOff} {CutOffCost}");
            var row = new TraceRow(name.Path, name.Lab, sample, TraceStatus.Failed, obstacle) { SheetValues = name.Row?.Values ?? [] };
            if (obstacle is not null)
            {
                Failures.Add(row);
                continue;
            }

            (string? plate, string? spot) = grouping == AverageBy.Spot ? (trace.Plate, trace.Spot) : (null, null);
            Traces.Add(new ParkedTrace(row, new GroupKey(name.Lab, sample, plate, spot, name.Mode, trace.HasMz), trace.Ticket));
        }
    }

    private static string? ObstacleOf(Spectrum spectrum) => spectrum switch
    {
        { Info.MsLevel: > 1 } => "It is an MS/MS spectrum, and only MS1 traces are averaged. Give it to 'tofcloud run' as it is.",
        { Info.IsTruncated: true } => $"{string.Join(' ', spectrum.Info.Notes)} {CutOffCost}",
        { Length: < 2 } => "It has too few points to be a trace.",
        { Info.Representation: Representation.Centroid } =>
            "It is a list of peaks, and only raw traces can be averaged. Export it as a profile.",
        _ => null,
    };

    private void Add(string readPath, Spectrum? spectrum, string? failure)
    {
        string path = SpectrumNames.KeyOf(readPath);
        if (spectrum is null)
        {
            found.Add(new FoundTrace(new SourceItem(path, failure), failure));
            return;
        }

        string? obstacle = ObstacleOf(spectrum);
        long ticket = obstacle is null ? spool.Park(spectrum) : 0;
        SpectrumInfo info = spectrum.Info;
        found.Add(new FoundTrace(SourceItem.Of(path, info), obstacle, info.Plate, info.Spot, !spectrum.Mz.IsEmpty, ticket));
    }

    private sealed record FoundTrace(
        SourceItem Item, string? Obstacle, string? Plate = null, string? Spot = null, bool HasMz = false, long Ticket = 0);
}
