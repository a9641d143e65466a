using System.Text.Json;
using TofCloud.Core.Calibration;
using TofCloud.Core.Spectra;
using TofCloud.Core.Studies.Differences;
using TofCloud.Formats.Sheets;
using TofCloud.Pipeline.Configuration;

namespace TofCloud.Pipeline.Runs;

/// <summary>A sample sheet as the user saved it.</summary>
internal sealed record SheetFile(string Name, byte[] Content)
{
    /// <exception cref="InvalidDataException">It cannot be read.</exception>
    public SampleSheet Read() => SampleSheet.Read(Name, new MemoryStream(Content));
}

/// <summary>What the user asks of a run, apart from its input files.</summary>
internal sealed record RunRequest(Settings Settings, SheetFile? Sheet = null, IReadOnlyList<Calibrant>? Calibrants = null)
    : IStorable<RunRequest>
{
    /// <summary>Reads and checks what a user named, so that a fault stops the run before any spectrum is processed.</summary>
    /// <exception cref="InvalidDataException">Something cannot be used.</exception>
    public static RunRequest Read(Settings settings, string? sheetPath, string? calibrants)
    {
        if (sheetPath is not null && !File.Exists(sheetPath))
        {
            throw new InvalidDataException($"There is no file '{sheetPath}'. Check its spelling.");
        }

        SheetFile? sheet = sheetPath is null ? null : new SheetFile(Path.GetFileName(sheetPath), File.ReadAllBytes(sheetPath));
        IReadOnlyList<string> columns = sheet?.Read().Columns ?? [];

        // Settings made in code get the checks that a file's get.
        SettingsFile.Read("Settings", SettingsFile.Write(settings));
        if (MissingColumn(settings.Comparison, columns) is { } missing)
        {
            throw new InvalidDataException($"Nothing can be compared: {missing}");
        }

        return new RunRequest(settings, sheet, calibrants is null ? null : CalibrantsOf(calibrants));
    }

    /// <summary>Why a sheet with these columns cannot serve the comparison, or null.</summary>
    public static string? MissingColumn(ComparisonSettings comparison, IReadOnlyList<string> sheetColumns)
    {
        string[] wanted = comparison.Column is { } compared ? [compared, .. comparison.Covariates] : [];
        return wanted.Except(sheetColumns, StringComparer.OrdinalIgnoreCase).ToArray() is not [var name, ..] ? null
            : sheetColumns.Count == 0 ? $"there is no sample sheet with a column '{name}'. Give one with --sheet."
            : $"beside path, lab and sample, the sample sheet has {string.Join(", ", sheetColumns)}, but no '{name}'. Name one of those.";
    }

    /// <summary>The calibrants of a file or of a built-in list.</summary>
    /// <exception cref="InvalidDataException">It is neither.</exception>
    public static IReadOnlyList<Calibrant> CalibrantsOf(string fileOrName)
    {
        if (!File.Exists(fileOrName))
        {
            return BuiltInCalibrants.Find(fileOrName) ?? throw new InvalidDataException(
                $"The calibrants '{fileOrName}' are neither a file nor a built-in list. "
                + $"The lists are {string.Join(", ", BuiltInCalibrants.Names)}.");
        }

        using FileStream file = File.OpenRead(fileOrName);
        return CalibrantsFile.Read(fileOrName, file);
    }

    public static RunRequest ReadFrom(BinaryReader reader) => new(
        JsonSerializer.Deserialize(reader.ReadArray<byte>(), SettingsJson.Default.Settings)!,
        reader.ReadOptionalString() is { } name ? new SheetFile(name, reader.ReadArray<byte>()) : null,
        reader.ReadList(from => new Calibrant(from.ReadString(), from.ReadDouble())) is { Length: > 0 } calibrants ? calibrants : null);

    public void WriteTo(BinaryWriter writer)
    {
        writer.WriteArray<byte>(SettingsFile.Write(Settings));
        writer.WriteOptional(Sheet?.Name);
        if (Sheet is not null)
        {
            writer.WriteArray<byte>(Sheet.Content);
        }

        writer.WriteList(Calibrants ?? [], (calibrant, to) =>
        {
            to.Write(calibrant.Name);
            to.Write(calibrant.Mz);
        });
    }
}
