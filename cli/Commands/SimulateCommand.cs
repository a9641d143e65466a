using System.CommandLine;
using TofCloud.Cli.Terminal;
using TofCloud.Core.Simulation;
using TofCloud.Pipeline.Simulation;

namespace TofCloud.Cli.Commands;

internal static class SimulateCommand
{
    private const string SixLabs = "six-labs", Mixture = "mixture";
    private const int MostSpectraPerLab = 1_000_000;

    public static Command Create()
    {
        var folder = new Option<string>("--out")
        {
            Description = "A new or empty folder for the study.",
            HelpName = "DIR",
            DefaultValueFactory = _ => "tofcloud-study",
        };
        var kind = new Option<string>("--study")
        {
            Description = $"{SixLabs}: one serum pool in six laboratories. "
                + $"{Mixture}: seven proteins over 2-100 kDa, with charge states and delay errors.",
            DefaultValueFactory = _ => SixLabs,
        }.AcceptOnlyFromAmong(SixLabs, Mixture);
        var spectra = new Option<int?>("--spectra")
        {
            Description = "Spectra per laboratory. "
                + $"[default: {SixLabStudy.PaperSpectraPerLab}, or {MixtureStudy.DefaultSpectraPerLab} for {Mixture}]",
            HelpName = "N",
        };
        var seed = new Option<int>("--seed")
        {
            Description = "The same seed gives the same files.",
            HelpName = "N",
            DefaultValueFactory = _ => 1,
        };
        var format = new Option<string?>("--format")
        {
            Description = $"The files' format. Text has no flight times. [default: mixed, or flex for {Mixture}]",
        }.AcceptOnlyFromAmong([.. Enum.GetNames<StudyFormat>().Select(name => name.ToLowerInvariant())]);
        var command = new ExampleCommand(
            "simulate",
            "Write a study with known truth, as raw files.",
            "tofcloud simulate --out study --spectra 24") { folder, kind, spectra, seed, format };
        command.SetAction((call, cancellation) =>
        {
            bool isMixture = call.GetValue(kind) == Mixture;
            int perLab = call.GetValue(spectra) ?? (isMixture ? MixtureStudy.DefaultSpectraPerLab : SixLabStudy.PaperSpectraPerLab);
            if (perLab is < 1 or > MostSpectraPerLab)
            {
                throw new WrongCallException($"--spectra is {perLab}. Give a number from 1 to {MostSpectraPerLab}.");
            }

            string path = RequireEmpty(call.GetRequiredValue(folder));
            IStudy study = isMixture ? new MixtureStudy(perLab, call.GetValue(seed)) : new SixLabStudy(perLab, call.GetValue(seed));
            StudyFormat usual = isMixture ? StudyFormat.Flex : StudyFormat.Mixed;
            StudyFormat files = call.GetValue(format) is { } name ? Enum.Parse<StudyFormat>(name, ignoreCase: true) : usual;
            StudyWriter.Write(study, path, files, cancellation);
            TextWriter output = call.InvocationConfiguration.Output;
            string truth = Path.Join(path, StudyWriter.TruthFile);
            output.WriteLine($"Wrote {study.Count} spectra of {study.Labs.Count} laboratories, and their truth in {truth}.");
            output.WriteLine($"Next: tofcloud run {Path.Join(path, "lab*")}{(isMixture ? " --calibrants protein-1+2" : "")}");
            return Task.CompletedTask;
        });
        return command;
    }

    // Simulated spectra must never replace real ones, or mix with those of an earlier study.
    private static string RequireEmpty(string path) =>
        string.IsNullOrWhiteSpace(path) || File.Exists(path) || (Directory.Exists(path) && Directory.EnumerateFileSystemEntries(path).Any())
            ? throw new WrongCallException($"'{path}' is not a new or empty folder. Give another with --out.")
            : path;
}
