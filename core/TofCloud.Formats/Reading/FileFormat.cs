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

    FlexPeakList,

    /// <summary>A document of an office program other than Excel.</summary>
    Office,

    /// <summary>XML that Bruker's software leaves beside its spectra.</summary>
    VendorSideXml,

    /// <summary>XML of a spectrum format that has no reader.</summary>
    OtherSpectrumXml,

    /// <summary>XML of no known format that has the words and the many numbers of a spectrum.</summary>
    SpectrumLikeXml,
    OtherXml,
    Binary,
}
