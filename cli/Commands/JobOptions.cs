using System.CommandLine;
using TofCloud.Cli.Terminal;
using TofCloud.Core.Calibration;
using TofCloud.Core.Peaks;
using TofCloud.Pipeline.Configuration;
using TofCloud.Pipeline.Inputs;
using TofCloud.Pipeline.Local;
using TofCloud.Pipeline.Runs;

namespace TofCloud.Cli.Commands;

/// <summary>The options that describe a job, the same wherever it runs.</summary>
internal sealed class JobOptions
{
    public Option<string> Out { get; } = new("--out", "-o")
    {
        Description = "The folder for the results.",
        HelpName = "DIR",
        DefaultValueFactory = _ => "tofcloud-results",
    };

    public Option<bool> Csv { get; } = new("--csv") { Description = "Write every table as CSV too." };

    public Option<bool> NoReport { get; } = new("--no-report") { Description = "Leave out report.html." };

    public Option<bool> Mzml { get; } = new("--mzml") { Description = "Write the processed spectra and their peak lists as mzML." };

    public Option<string> Preset { get; } = new("--preset")
    {
        Description = "Also write the table of a published recipe: driams.",
        HelpName = "NAME",
    };

    public Option<string> Paper { get; } = new("--paper")
    {
        Description = $"Run one paper's whole chain as published: {string.Join(", ", Pipeline.Configuration.Paper.Names)}.",
        HelpName = "NAME",
    };

    public Option<string[]> Stage { get; } = new("--stage")
    {
        Description = "Write the spectra at this stage as mzML: raw, conditioned, resampled or deconvolved. It may be repeated.",
        HelpName = "NAME",
    };

    public Option<string> Settings { get; } = new("--settings")
    {
        Description = "Settings to change; 'tofcloud settings' prints them all.",
        HelpName = "FILE",
    };

    public Option<string> Sheet { get; } = new("--sheet")
    {
        Description = "A sample sheet (CSV, TSV or xlsx) that gives paths a laboratory, a sample and further columns.",
        HelpName = "FILE",
    };

    public Option<string> MassRange { get; } = new("--mass-range")
    {
        Description = "Keep only peaks in this range of m/z, such as 2000:20000.",
        HelpName = "LOW:HIGH",
    };

    public Option<string> Calibrants { get; } = new("--calibrants")
    {
        Description = $"Known masses to calibrate with: a file, or one of {string.Join(", ", BuiltInCalibrants.Names)}.",
        HelpName = "FILE_OR_NAME",
    };

    public Option<string> Compare { get; } = new("--compare")
    {
        Description = "Find the features that differ between the groups in this column of the sample sheet.",
        HelpName = "COLUMN",
    };

    public Option<bool> Json { get; } = new("--json") { Description = "Print the summary as JSON." };

    /// <summary>The files that INPUT arguments stand for.</summary>
    /// <exception cref="WrongCallException">One does not exist.</exception>
    public static IReadOnlyList<InputFile> ListInputs(string[] inputs, string? results) =>
        WrongCallException.Guard(() => LocalInputs.List(RequirePaths(inputs), results));

    /// <exception cref="WrongCallException">One looks like a misspelt option.</exception>
    public static string[] RequirePaths(string[] inputs) =>
        inputs.FirstOrDefault(input => input.Length == 0 || (input.StartsWith('-') && !Path.Exists(input))) is { } stray
            ? throw new WrongCallException($"'{stray}' is neither an option nor a file. '--help' lists the options.")
            : inputs;

    public static byte[] ReadFile(string path) => File.Exists(path)
        ? WrongCallException.Guard(() => File.ReadAllBytes(path))
        : throw new WrongCallException($"There is no file '{path}'. Check its spelling.");

    /// <summary>A paper's chain and then a settings file, either of which may be absent, over a basis.</summary>
    public static Settings Read(string? path, string? paperName, Settings basis) => WrongCallException.Guard(() =>
    {
        Paper? paper = paperName is null ? null : Pipeline.Configuration.Paper.Parse(paperName);
        return path is not null ? SettingsFile.Read(path, ReadFile(path), basis, paper) : paper is null ? basis : basis.WithPaper(paper);
    });

    public static SpectrumStage StageOf(string name) =>
        Enum.GetNames<SpectrumStage>().FirstOrDefault(it => Spelling.AreSame(it, name)) is { } found
            ? Enum.Parse<SpectrumStage>(found)
            : throw new WrongCallException($"There is no stage '{name}'. Use raw, conditioned, resampled or deconvolved.");

    public void AddTo(Command command)
    {
        foreach (Option option in new Option[]
        { Out, Csv, NoReport, Mzml, Stage, Preset, Paper, Settings, Sheet, MassRange, Calibrants, Compare, Json })
        {
            command.Options.Add(option);
        }
    }

    /// <exception cref="WrongCallException">A flag or a file that it names cannot be used.</exception>
    public RunRequest RequestOf(ParseResult call) =>
        WrongCallException.Guard(() => RunRequest.Read(SettingsOf(call, new Settings()), call.GetValue(Sheet), call.GetValue(Calibrants)));

    /// <param name="basis">What the settings file and the flags change.</param>
    /// <exception cref="WrongCallException">A flag or the file cannot be used.</exception>
    public Settings SettingsOf(ParseResult call, Settings basis) => WrongCallException.Guard(() =>
    {
        Settings settings = Read(call.GetValue(Settings), call.GetValue(Paper), basis);
        OutputSettings output = settings.Output;
        return settings with
        {
            Signal = call.GetValue(MassRange) is { } range
                ? settings.Signal with { MassRange = Core.Spectra.MassRange.Parse(range) }
                : settings.Signal,
            Comparison = settings.Comparison with { Column = call.GetValue(Compare) ?? settings.Comparison.Column },
            Output = output with
            {
                Csv = output.Csv || call.GetValue(Csv),
                Report = output.Report && !call.GetValue(NoReport),
                Mzml = output.Mzml || call.GetValue(Mzml),
                Stages = [.. output.Stages.Union((call.GetValue(Stage) ?? []).Select(StageOf))],
                Preset = call.GetValue(Preset) is { } preset ? PresetOf(preset) : output.Preset,
            },
        };
    });

    private static Preset PresetOf(string name) => Enum.GetNames<Preset>().FirstOrDefault(it => Spelling.AreSame(it, name)) is { } found
        ? Enum.Parse<Preset>(found)
        : throw new WrongCallException($"There is no preset '{name}'. Use driams or none.");
}
