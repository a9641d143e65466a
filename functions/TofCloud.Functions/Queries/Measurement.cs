using Azure.Data.Tables;

namespace TofCloud.Functions.Queries;

/// <summary>One cell of the matrix, with the peak behind it where one was fitted.</summary>
/// <param name="Intensity">The value in the matrix.</param>
internal sealed record Measurement(string Feature, double Intensity, bool Detected, double? Mz, double? MzSigma, double? Snr)
{
    public static readonly string[] Columns = ["feature", "path", "lab", "sample", "intensity", "detected", "mz", "mz_sigma", "snr"];

    /// <summary>As a row of the table of measurements, without its keys.</summary>
    public TableEntity ToEntity(string path, string lab, string sample) => new()
    {
        ["feature"] = Feature,
        ["path"] = path,
        ["lab"] = lab,
        ["sample"] = sample,
        ["intensity"] = Intensity,
        ["detected"] = Detected,
        ["mz"] = Mz,
        ["mz_sigma"] = MzSigma,
        ["snr"] = Snr,
    };
}
