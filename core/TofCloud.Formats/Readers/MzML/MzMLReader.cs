using TofCloud.Core.Spectra;
using TofCloud.Formats.Parsing;
using TofCloud.Formats.Readers.Bruker;
using TofCloud.Formats.Reading;
using TofCloud.Formats.Streams;
using TofCloud.Formats.Xml;

namespace TofCloud.Formats.Readers.MzML;

/// <summary>Streams the spectra of mzML 1.1 and imzML. The index is never used, since stale ones are common.</summary>
internal static class MzMLReader
{
    private const int MostGroups = 10_000;

    /// <param name="ibd">The seekable binary file of an imzML data set.</param>
    public static IEnumerable<Scan> Read(PeekedStream content, Stream? ibd, ReadContext context)
    {
        using XmlSource xml = new(content, "binary");
        Dictionary<string, CvParams> groups = new(StringComparer.Ordinal);
        Dictionary<string, string?> samples = new(StringComparer.Ordinal);
        IbdFile? external = ibd is null ? null : new IbdFile(ibd);
        SpectrumInfo run = new() { Format = ibd is null ? "mzML" : "imzML" };
        using MzMLSpectrumReader spectra = new(xml, groups, external, context);
        int sourceFiles = 0;
        while (xml.NextElement())
        {
            switch (xml.Name)
            {
                case "fileContent":
                    run = run with { Notes = CheckBinaryFile(CvParams.Within(xml, groups), external) };
                    break;
                case "sourceFile":
                    // A file that was converted from one flex spectrum keeps its spot in the original's path.
                    run = run with { Spot = ++sourceFiles == 1 ? FlexFolders.SpotOf($"{xml["location"]}/{xml["name"]}") : null };
                    break;
                case "referenceableParamGroup" when groups.Count < MostGroups:
                    groups[xml["id"] ?? ""] = CvParams.Within(xml, groups);
                    break;
                case "sample" when samples.Count < MostGroups:
                    samples[xml["id"] ?? ""] = Labels.NullIfBlank(xml["name"]);
                    break;
                case "instrumentConfiguration" when run.Instrument is null:
                    run = WithInstrument(run, xml, groups);
                    break;
                case "run":
                    string? sample = samples.GetValueOrDefault(xml["sampleRef"] ?? "");
                    run = run with { AcquiredAt = Labels.ParseTime(xml["startTimeStamp"]), Sample = sample };
                    break;
                case "spectrumList":
                    int position = 0;
                    for (int depth = xml.Depth; xml.NextWithin(depth);)
                    {
                        if (xml.Name == "spectrum")
                        {
                            yield return spectra.Read(position++, run);
                        }
                    }

                    // Chromatograms and the index follow. Reading on would only let a fault in them cost the spectra.
                    yield break;
            }
        }
    }

    private static List<string> CheckBinaryFile(CvParams fileContent, IbdFile? external)
    {
        List<string> notes = [];
        if (external is null && fileContent.All.Any(parameter => parameter.Accession is "IMS:1000030" or "IMS:1000031"))
        {
            throw MzMLSpectrumReader.MissingIbd();
        }

        external?.CheckIdentity(fileContent[Terms.ImagingUuid]?.Value, notes);
        return notes;
    }

    private static SpectrumInfo WithInstrument(SpectrumInfo run, XmlSource xml, Dictionary<string, CvParams> groups)
    {
        CvParams own = new(), components = new();
        for (int depth = xml.Depth; xml.NextWithin(depth);)
        {
            (xml.Depth == depth + 1 ? own : components).Collect(xml, groups);
        }

        // Each model has a term of its own, without a value; the general term carries the name as its value.
        static bool IsModel(CvParam term) =>
            string.IsNullOrEmpty(term.Value) && term.Accession != Terms.InstrumentModel.Accession
            && term.Accession != Terms.SerialNumber.Accession;
        string? model = Labels.NullIfBlank(own[Terms.InstrumentModel]?.Value) ?? own.All.FirstOrDefault(IsModel)?.Name;
        return run with { Instrument = Labels.Join(model, own[Terms.SerialNumber]?.Value), IsReflectorMode = components.IsReflectorMode };
    }
}
