namespace TofCloud.Formats.Readers.MzML;

/// <summary>A term of a controlled vocabulary. Readers go by the accession, since names change.</summary>
internal sealed record Term(string Accession, string Name);

/// <summary>The terms of the PSI-MS, imaging and unit vocabularies that are both read and written, or read by name.</summary>
internal static class Terms
{
    public static readonly Term MzArray = new("MS:1000514", "m/z array");
    public static readonly Term IntensityArray = new("MS:1000515", "intensity array");
    public static readonly Term TimeArray = new("MS:1000595", "time array");
    public static readonly Term WavelengthArray = new("MS:1000617", "wavelength array");
    public static readonly Term Float32 = new("MS:1000521", "32-bit float");
    public static readonly Term Float64 = new("MS:1000523", "64-bit float");
    public static readonly Term Zlib = new("MS:1000574", "zlib compression");

    public static readonly Term Centroid = new("MS:1000127", "centroid spectrum");
    public static readonly Term Profile = new("MS:1000128", "profile spectrum");
    public static readonly Term MsLevel = new("MS:1000511", "ms level");
    public static readonly Term Ms1Spectrum = new("MS:1000579", "MS1 spectrum");
    public static readonly Term MsnSpectrum = new("MS:1000580", "MSn spectrum");
    public static readonly Term PositiveScan = new("MS:1000130", "positive scan");
    public static readonly Term NegativeScan = new("MS:1000129", "negative scan");
    public static readonly Term Title = new("MS:1000796", "spectrum title");
    public static readonly Term ScanStartTime = new("MS:1000016", "scan start time");

    public static readonly Term IsolationTarget = new("MS:1000827", "isolation window target m/z");
    public static readonly Term SelectedIonMz = new("MS:1000744", "selected ion m/z");
    public static readonly Term ChargeState = new("MS:1000041", "charge state");
    public static readonly Term PeakIntensity = new("MS:1000042", "peak intensity");

    public static readonly Term ReflectronOff = new("MS:1000105", "reflectron off");
    public static readonly Term ReflectronOn = new("MS:1000106", "reflectron on");
    public static readonly Term InstrumentModel = new("MS:1000031", "instrument model");
    public static readonly Term SerialNumber = new("MS:1000529", "instrument serial number");

    public static readonly Term MzUnit = new("MS:1000040", "m/z");
    public static readonly Term CountsUnit = new("MS:1000131", "number of detector counts");
    public static readonly Term Second = new("UO:0000010", "second");
    public static readonly Term Nanosecond = new("UO:0000150", "nanosecond");

    // The vocabulary has no terms for the digitiser's clock, so these are user parameters, known by their names.
    public static readonly Term FirstFlightTime = UserTerm("TofCloud first flight time (ns)");
    public static readonly Term FlightTimeStep = UserTerm("TofCloud flight time step (ns)");
    public static readonly Term ClockedPoints = UserTerm("TofCloud clocked points");

    // The vocabulary has the reflectron only for a whole instrument, while one file may hold both modes.
    public static readonly Term AnalyserMode = UserTerm("TofCloud analyser mode");

    public static readonly Term ImagingUuid = new("IMS:1000080", "universally unique identifier");
    public static readonly Term PixelX = new("IMS:1000050", "position x");
    public static readonly Term PixelY = new("IMS:1000051", "position y");
    public static readonly Term ExternalOffset = new("IMS:1000102", "external offset");
    public static readonly Term ExternalLength = new("IMS:1000103", "external array length");
    public static readonly Term ExternalBytes = new("IMS:1000104", "external encoded length");

    /// <returns>Null for a unit that is not one of time.</returns>
    public static double? SecondsPer(string? unitAccession) => unitAccession switch
    {
        "UO:0000010" or "MS:1000039" => 1,
        "UO:0000031" or "MS:1000038" => 60,
        "UO:0000032" => 3600,
        "UO:0000028" => 1e-3,
        "UO:0000029" => 1e-6,
        "UO:0000150" => 1e-9,
        _ => null,
    };

    private static Term UserTerm(string name) => new(name, name);
}
