using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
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
        "Treat every spectrum as profile or as centroid, whatever its file says. By default its mark or its points decide.")]
    public Representation? Representation { get; init; }

    /// <summary>What the first column holds in text files whose header does not say.</summary>
    [Description("What the first column holds in text files whose header does not say. By default it is m/z.")]
    public TextAxis TextAxis { get; init; }

    /// <summary>The column of text files and worksheets that holds m/z, counted from 1.</summary>
    [Description("The column of text files and worksheets that holds m/z, counted from 1. By default the header or the numbers tell.")]
    [Range(1, 100_000)]
    public int? MzColumn { get; init; }

    /// <summary>The column of text files and worksheets that holds the intensities, counted from 1.</summary>
    [Description("The column of text files and worksheets that holds the intensities, counted from 1. No other is then read.")]
    [Range(1, 100_000)]
    public int? IntensityColumn { get; init; }
}
