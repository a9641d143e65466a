namespace TofCloud.Formats.Reading;

/// <summary>What a file is, by its first bytes.</summary>
internal enum FileFormat
{
    Empty,
    Gzip,
    Zip,
    Tar,
    MzML,
    MzXml,
    CiphergenXml,
    Mgf,
    Text,

    /// <summary>XML that Bruker's software leaves beside its spectra.</summary>
    VendorSideXml,

    /// <summary>XML of a spectrum format that has no reader.</summary>
    OtherSpectrumXml,
    OtherXml,
    Binary,
}
