using System.Text.Json;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Pipeline.Comparing;

/// <summary>Something of that name, or at that path, that was one thing and is now another. Null stands for absent.</summary>
internal sealed record Change(string Name, string? Old, string? New);

/// <summary>How far values moved.</summary>
/// <param name="Median">With its sign, which shows a move of all.</param>
/// <param name="MedianSize">Without the sign, like <paramref name="Size95"/>, which 95 % stayed within.</param>
internal sealed record Movement(int Count, double Median, double MedianSize, double Size95);

/// <param name="Replaced">Input files that have the same path and other bytes.</param>
internal sealed record SpectraDifference(int Old, int New, string[] Added, string[] Removed, Change[] StatusChanges, string[] Replaced);

/// <param name="Kept">Those that both runs have under one name.</param>
/// <param name="Renamed">The same ions under other names, as in a run that was not told of its predecessor.</param>
internal sealed record FeatureDifference(
    string[] Kept, Regrouping[] Renamed, string[] New, string[] Gone, Regrouping[] Splits, Regrouping[] Merges);

/// <summary>What changed between two runs.</summary>
/// <param name="MassPpm">Of the features that both have. Null when there are none, like <paramref name="IntensityPercent"/>.</param>
/// <param name="IntensityPercent">Of the cells that are above zero in both matrices.</param>
/// <param name="Settings">Also the sheet's name, the calibrants, and whether there was a reference.</param>
internal sealed record RunDifference(
    SpectraDifference Spectra, FeatureDifference Features, Movement? MassPpm, Movement? IntensityPercent, Change[] Settings, Change Version)
{
    public void WriteTo(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        json.WriteStartObject("spectra");
        json.WriteNumber("old", Spectra.Old);
        json.WriteNumber("new", Spectra.New);
        json.WriteTexts("added", Spectra.Added);
        json.WriteTexts("removed", Spectra.Removed);
        WriteAll(json, "status_changed", "path", Spectra.StatusChanges);
        json.WriteTexts("files_replaced", Spectra.Replaced);
        json.WriteEndObject();

        json.WriteStartObject("features");
        json.WriteTexts("kept", Features.Kept);
        Regrouping.WriteAll(json, "renamed", Features.Renamed);
        json.WriteTexts("new", Features.New);
        json.WriteTexts("gone", Features.Gone);
        Regrouping.WriteAll(json, "split", Features.Splits);
        Regrouping.WriteAll(json, "merged", Features.Merges);
        json.WriteEndObject();

        Write(json, "mass_ppm", MassPpm);
        Write(json, "intensity_percent", IntensityPercent);
        WriteAll(json, "settings", "name", Settings);
        json.WriteStartObject("version");
        json.WriteString("old", Version.Old);
        json.WriteString("new", Version.New);
        json.WriteEndObject();
        json.WriteEndObject();
    }

    private static void WriteAll(Utf8JsonWriter json, string name, string key, Change[] changes)
    {
        json.WriteStartArray(name);
        foreach (Change change in changes)
        {
            json.WriteStartObject();
            json.WriteString(key, change.Name);
            json.WriteString("old", change.Old);
            json.WriteString("new", change.New);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void Write(Utf8JsonWriter json, string name, Movement? movement)
    {
        if (movement is null)
        {
            json.WriteNull(name);
            return;
        }

        json.WriteStartObject(name);
        json.WriteNumber("count", movement.Count);
        json.WriteNumber("median", movement.Median);
        json.WriteNumber("median_size", movement.MedianSize);
        json.WriteNumber("size_95", movement.Size95);
        json.WriteEndObject();
    }
}
