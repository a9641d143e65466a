using System.ComponentModel;
using TofCloud.Core.Spectra;

namespace TofCloud.Formats.Reading;

/// <summary>What the first column of a text export holds.</summary>
public enum TextAxis
{
    /// <summary>Mass over charge.</summary>
    Mz,

    /// <summary>Flight time.</summary>
    FlightTime,
}

/// <summary>How files are read.</summary>
public sealed record ReadSettings
{
    /// <summary>Treat every spectrum as profile or as centroid, whatever its file says.</summary>
    [Description(
        "Treat every spectrum as profile or as centroid, whatever its file says. By default the file is believed, or its points decide.")]
    public Representation? Representation { get; init; }

    /// <summary>What the first column holds in text files whose header does not say.</summary>
    [Description("What the first column holds in text files whose header does not say. By default it is m/z.")]
    public TextAxis TextAxis { get; init; }
}
