namespace TofCloud.Formats.Reading;

/// <summary>Decides whether a file that no reader takes is a lost spectrum or something else.</summary>
internal static class OtherFiles
{
    public const string Convert = "Export it as mzML or as two-column text, with the vendor's software or ProteoWizard's msconvert.";

    private const string Readable = "It reads mzML, imzML, mzXML, MGF, Bruker flex, Ciphergen XML, Excel and text, so export one of those.";

    public static ReadItem Describe(string path, FileFormat format)
    {
        string found = format switch
        {
            FileFormat.Empty => "is empty",
            FileFormat.Binary => "holds binary data of no known format",
            FileFormat.Office => "is an office document",
            FileFormat.OtherXml => "holds XML of no known spectrum format",
            _ => "holds text without a spectrum",
        };
        string? problem = format == FileFormat.OtherSpectrumXml ? $"TofCloud does not read mzData or mMass documents. {Convert}"
            : format == FileFormat.SpectrumLikeXml ? $"The XML seems to hold a spectrum, in a layout that TofCloud does not know. "
            + $"{Readable}"
            : format == FileFormat.OtherXml && FileNames.EndingOf(path) == ".xml" ? null
            : ProblemByName(path, found, isText: format is not (FileFormat.Empty or FileFormat.Binary));
        return problem is null ? new SkippedFile(path, $"The file {found}.") : ReadFaults.Failure(path, problem);
    }

    /// <summary>The problem with a file whose name promises a spectrum that its content does not hold; otherwise null.</summary>
    public static string? ProblemByName(string path, string found, bool isText) => FileNames.EndingOf(path) switch
    {
        ".mzml" or ".mzxml" or ".imzml" or ".mgf" or ".zip" or ".tar" or ".tgz" =>
            $"The name promises {FileNames.EndingOf(path)[1..]}, but the file {found}. {ReadFaults.CopyAgain}",
        ".txt" or ".csv" or ".tsv" or ".xy" or ".asc" or ".ascii" or ".xml" or ".xlsx" or ".xls" when !isText && !IsNote(path) =>
            $"The file {found}. If it should be a spectrum, copy or export it again.",
        ".ibd" => "The .imzML file that describes this .ibd is missing. Put both in one folder, with the same name.",
        ".raw" or ".wiff" or ".wiff2" or ".t2d" or ".baf" or ".tdf" or ".tsf" or ".yep" or ".lcd" or ".spe" or ".tas"
            or ".mz5" or ".mzmlb" or ".mzdata" or ".msd" or ".cdf" when !isText =>
            $"TofCloud does not read {FileNames.EndingOf(path)} files. {Convert}",
        ".rds" or ".rda" or ".mat" or ".npy" or ".h5" or ".hdf5" or ".spc" or ".ods" =>
            $"TofCloud does not read {FileNames.EndingOf(path)} files. If it holds spectra, save them as CSV.",
        ".7z" or ".rar" or ".bz2" or ".xz" or ".zst" =>
            $"TofCloud does not open {FileNames.EndingOf(path)} archives. Unpack it, or pack it as zip or tar.gz.",
        _ => null,
    };

    public static bool IsNote(string path) =>
        FileNames.EndingOf(path) is ".md" or ".log" or ".json" or ".r" or ".py"
        || Path.GetFileNameWithoutExtension(FileNames.PlainNameOf(path)) is "readme" or "notes" or "license" or "licence";
}
