using TofCloud.Formats.Readers.MzML;

namespace TofCloud.Formats.Writers;

/// <summary>What an mzML file says about all its spectra.</summary>
internal sealed record MzMLDescription
{
    public static readonly Term BaselineReduction = new("MS:1000593", "baseline reduction");
    public static readonly Term PeakPicking = new("MS:1000035", "peak picking");
    public static readonly Term Deisotoping = new("MS:1000033", "deisotoping");
    public static readonly Term ChargeDeconvolution = new("MS:1000034", "charge deconvolution");
    public static readonly Term MzCalibration = new("MS:1001485", "m/z calibration");

    private const string Software = "TofCloud";

    private static readonly Term Conversion = new("MS:1000544", "Conversion to mzML");
    private static readonly Term CustomSoftware = new("MS:1000799", "custom unreleased software tool");
    private static readonly Term MassSpectrum = new("MS:1000294", "mass spectrum");

    /// <summary>What was done to the spectra, in order.</summary>
    public IReadOnlyList<Term> Processing { get; init; } = [];

    public string? Sample { get; init; }

    public string? Instrument { get; init; }

    public DateTimeOffset? AcquiredAt { get; init; }

    /// <summary>Leaves <c>run</c> and <c>spectrumList</c> open.</summary>
    public void WriteUpToSpectra(MzMLMarkup markup, int count)
    {
        markup.Open("cvList", ("count", 2));
        void Vocabulary(string id, string name, string file) =>
            markup.Empty("cv", ("id", id), ("fullName", name), ("URI", $"https://raw.githubusercontent.com/{file}"));
        Vocabulary("MS", "Proteomics Standards Initiative Mass Spectrometry Ontology", "HUPO-PSI/psi-ms-CV/master/psi-ms.obo");
        Vocabulary("UO", "Unit Ontology", "bio-ontology-research-group/unit-ontology/master/unit.obo");
        markup.Close();

        markup.Open("fileDescription");
        markup.Open("fileContent");
        markup.Parameter(MassSpectrum);
        markup.Close(2);

        if (Sample is not null)
        {
            markup.Open("sampleList", ("count", 1));
            markup.Empty("sample", ("id", "sample"), ("name", Sample));
            markup.Close();
        }

        markup.Open("softwareList", ("count", 1));
        markup.Open("software", ("id", Software), ("version", typeof(MzMLDescription).Assembly.GetName().Version?.ToString(3)));
        markup.Parameter(CustomSoftware, Software);
        markup.Close(2);

        markup.Open("instrumentConfigurationList", ("count", 1));
        markup.Open("instrumentConfiguration", ("id", "instrument"));
        markup.Parameter(Terms.InstrumentModel, Instrument);
        markup.Close(2);

        markup.Open("dataProcessingList", ("count", 1));
        markup.Open("dataProcessing", ("id", "processing"));
        foreach ((int order, Term step) in Processing.Append(Conversion).Index())
        {
            markup.Open("processingMethod", ("order", order), ("softwareRef", Software));
            markup.Parameter(step);
            markup.Close();
        }

        markup.Close(2);
        markup.Open(
            "run",
            ("id", "run"),
            ("defaultInstrumentConfigurationRef", "instrument"),
            ("sampleRef", Sample is null ? null : "sample"),
            ("startTimeStamp", AcquiredAt is { } time ? System.Xml.XmlConvert.ToString(time) : null));
        markup.Open("spectrumList", ("count", count), ("defaultDataProcessingRef", "processing"));
    }
}
