using TofCloud.Core.Spectra;
using TofCloud.Formats.Parsing;
using TofCloud.Formats.Points;
using TofCloud.Formats.Reading;
using TofCloud.Formats.Streams;
using TofCloud.Formats.Xml;

namespace TofCloud.Formats.Readers.Bruker;

/// <summary>Reads flexAnalysis' <c>peaklist.xml</c>, in which each <c>pk</c> has a <c>mass</c> and a height, <c>absi</c>.</summary>
internal static class FlexPeakList
{
    public static Spectrum Read(PeekedStream content, SpectrumInfo info, ReadSettings settings)
    {
        using XmlSource xml = new(content, arrayElement: "none");
        using PointList points = new();
        while (xml.NextElement())
        {
            if (xml.Name == "pk")
            {
                ReadPeak(xml, points);
            }
        }

        return points.ToSpectrum(info with { Format = "Bruker peak list" }, Representation.Centroid, settings);
    }

    private static void ReadPeak(XmlSource xml, PointList points)
    {
        double? mz = null, height = null;
        for (int depth = xml.Depth; xml.NextWithin(depth);)
        {
            if (xml.Depth == depth + 1 && xml.Name is "mass" or "absi")
            {
                (mz, height) = xml.Name == "mass" ? (Numbers.Parse(xml.ReadText()), height) : (mz, Numbers.Parse(xml.ReadText()));
            }
        }

        if (mz is null || height is null)
        {
            throw Refusal.Of($"Peak {points.Count + 1} of the list lacks a mass or a height (absi).", "Export it as two-column text.");
        }

        points.Add(mz.Value, height.Value);
    }
}
