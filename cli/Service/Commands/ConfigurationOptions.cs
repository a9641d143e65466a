using System.CommandLine;
using System.Globalization;
using System.Text.Json.Nodes;
using TofCloud.Cli.Commands;
using TofCloud.Cli.Service.Client;
using TofCloud.Cli.Terminal;
using TofCloud.Functions.Contracts;
using TofCloud.Pipeline.Configuration;

namespace TofCloud.Cli.Service.Commands;

/// <summary>The options that change a dataset's configuration. It stays changed for later runs.</summary>
internal sealed class ConfigurationOptions
{
    private readonly JobOptions job = new();

    private readonly Option<string> reference = new("--reference")
    {
        Description = "Align to a published run, and get exactly its columns.",
        HelpName = "DATASET[/RUN]",
    };

    private readonly Option<double?> quietMinutes = new("--quiet-minutes")
    {
        Description = "Align unasked once nothing has changed for this long; 0 for never.",
        HelpName = "N",
    };

    private readonly Option<TableLayout?> tables = new("--tables")
    {
        Description = "The Azure Tables of a run: 'full' has a row for each cell; 'compact' is far faster and answers the same queries.",
        HelpName = "full|compact",
    };

    private readonly Option<string[]> clear = new("--clear")
    {
        Description = "Return to the default: settings, sheet, calibrants, compare, reference, quiet-minutes or tables.",
        HelpName = "WHAT",
    };

    public ConfigurationOptions(Command command)
    {
        foreach (Option option in new Option[]
        { job.Paper, job.Settings, job.Sheet, job.Calibrants, job.Compare, reference, quietMinutes, tables, clear })
        {
            command.Options.Add(option);
        }
    }

    /// <summary>The text of a settings file, checked here so that an error names the user's file.</summary>
    public static string? SettingsOf(string? path, string? paper = null)
    {
        if (paper is not null)
        {
            // Only the name is added, so that a reference run's settings stay where the file and the paper are silent.
            _ = SettingsCommand.Read(path, paper);
            JsonObject changes = SettingsFile.Parse(SettingsOf(path) ?? "{}");
            changes["paper"] = paper;
            return changes.ToJsonString();
        }

        if (path is null)
        {
            return null;
        }

        byte[] content = JobOptions.ReadFile(path);
        Settings settings = WrongCallException.Guard(() => SettingsFile.Read(path, content));
        string text = new StreamReader(new MemoryStream(content)).ReadToEnd();

        // A run.json also lists every input, and only its settings are wanted.
        return text.Contains("\"format_version\"", StringComparison.Ordinal) ? SettingsFile.ToNode(settings).ToJsonString() : text;
    }

    public static Attachment? CalibrantsOf(string? fileOrName) =>
        fileOrName is null ? null : File.Exists(fileOrName) ? FileOf(fileOrName) : new Attachment(fileOrName);

    public static Attachment? FileOf(string? path) =>
        path is null ? null : new Attachment(Path.GetFileName(path), JobOptions.ReadFile(path));

    /// <returns>The configuration as it now is, or null when no option was given.</returns>
    public async Task<Configuration?> ApplyAsync(ServiceCall call, string dataset)
    {
        ParseResult parsed = call.Parsed;
        double? minutes = parsed.GetValue(quietMinutes);
        if (!double.IsFinite(minutes ?? 0))
        {
            throw new WrongCallException("--quiet-minutes must be a number.");
        }

        var change = new ConfigurationChange(
            SettingsOf(parsed.GetValue(job.Settings), parsed.GetValue(job.Paper)),
            FileOf(parsed.GetValue(job.Sheet)),
            CalibrantsOf(parsed.GetValue(job.Calibrants)),
            ReferenceOf(parsed.GetValue(reference)),
            minutes,
            parsed.GetValue(clear) is { Length: > 0 } cleared ? Array.ConvertAll(cleared, name => name.Replace('-', '_')) : null,
            parsed.GetValue(job.Compare),
            parsed.GetValue(tables));
        return change == new ConfigurationChange() ? null : await call.Service.ConfigureAsync(dataset, change, call.Cancellation);
    }

    private static RunReference? ReferenceOf(string? text) => text?.Split('/') switch
    {
        null => null,
        [string dataset] => new RunReference(dataset),
        [string dataset, string run] when int.TryParse(run, NumberStyles.None, CultureInfo.InvariantCulture, out int number) =>
            new RunReference(dataset, number),
        _ => throw new WrongCallException($"--reference is '{text}', but must be a dataset, or a dataset and a run such as library/3."),
    };
}
