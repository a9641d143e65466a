using TofCloud.Core.Spectra;
using TofCloud.Formats.Reading;
using TofCloud.Formats.Sheets;
using TofCloud.Pipeline.Cataloguing;
using TofCloud.Pipeline.Inputs;
using TofCloud.Pipeline.Local;

namespace TofCloud.Pipeline.Averaging;

internal enum AverageBy
{
    Sample,
    Spot,
    Lab,
}

/// <summary>What the traces of one average have in common. Polarities never mix, nor do traces with and without a mass axis.</summary>
internal sealed record GroupKey(string Lab, string Sample, string? Plate, string? Spot, bool IsNegativeMode, bool HasMz);

internal sealed record ParkedTrace(TraceRow Row, GroupKey Key, long Ticket);

/// <summary>Reads the inputs, and says which average each spectrum belongs to.</summary>
internal sealed class TraceGroups(TraceSpool spool, SampleSheet? sheet, AverageBy grouping)
{
    public List<ParkedTrace> Traces { get; } = [];

    public List<TraceRow> Failures { get; } = [];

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

    private static string? ObstacleOf(Spectrum spectrum) => spectrum switch
    {
        { Info.MsLevel: > 1 } => "It is an MS/MS spectrum, and only MS1 traces are averaged. Give it to 'tofcloud run' as it is.",
        { Length: < 2 } => "It has too few points to be a trace.",
        { Info.Representation: Representation.Centroid } =>
            "It is a list of peaks, and only raw traces can be averaged. Export it as a profile.",
        _ => null,
    };

    private void Add(string readPath, Spectrum? spectrum, string? failure)
    {
        string path = SpectrumNames.KeyOf(readPath);
        SheetRow? named = sheet?.Match(path);
        string lab = named?.Lab ?? SpectrumNames.LabOf(path);
        string sample = grouping == AverageBy.Lab ? lab : named?.Sample ?? spectrum?.Info.Sample ?? SpectrumNames.SampleOf(path);
        string? obstacle = spectrum is null ? failure : ObstacleOf(spectrum);
        var row = new TraceRow(path, lab, sample, TraceStatus.Failed, obstacle) { SheetValues = named?.Values ?? [] };
        if (spectrum is null || row.Message is not null)
        {
            Failures.Add(row);
            return;
        }

        SpectrumInfo info = spectrum.Info;
        bool bySpot = grouping == AverageBy.Spot;
        (string? plate, string? spot) = bySpot ? (info.Plate, info.Spot) : (null, null);
        var key = new GroupKey(lab, sample, plate, spot, info.IsNegativeMode == true, !spectrum.Mz.IsEmpty);
        Traces.Add(new ParkedTrace(row, key, spool.Park(spectrum)));
    }
}
