using System.CommandLine;
using TofCloud.Cli.Terminal;
using TofCloud.Core.Simulation;
using TofCloud.Pipeline.Simulation;

namespace TofCloud.Cli.Commands;

internal static class SimulateCommand
{
    private const string SixLabs = "six-labs", Mixture = "mixture", Archive = "archive";
    private const string Consortium = ConsortiumOptions.Name;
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
                + $"{Consortium}: cases and controls in six laboratories, with faults and a sample sheet. "
                + $"{Mixture}: seven proteins over 2-100 kDa, with charge states and delay errors. "
                + $"{Archive}: hundreds of species, most of them rare, in three laboratories.",
            DefaultValueFactory = _ => SixLabs,
        }.AcceptOnlyFromAmong(SixLabs, Consortium, Mixture, Archive);
        var spectra = new Option<int?>("--spectra")
        {
            Description = "Spectra per laboratory. "
                + $"[default: {SixLabStudy.PaperSpectraPerLab}, {MixtureStudy.DefaultSpectraPerLab} for {Mixture}, "
                + $"{ConsortiumStudy.DefaultSpectraPerLab} for {Consortium}, {ArchiveStudy.DefaultSpectraPerLab} for {Archive}]",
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
            Description = $"The files' format. Text has no flight times. [default: mixed, or flex for {Mixture} and {Archive}]",
        }.AcceptOnlyFromAmong([.. Enum.GetNames<StudyFormat>().Select(name => name.ToLowerInvariant())]);
        var planted = new ConsortiumOptions();
        var command = new ExampleCommand(
            "simulate",
            "Write a study with known truth, as raw files.",
            "tofcloud simulate --out study --spectra 24",
            "tofcloud simulate --out study --fault lab2:drift --fold 1.5")
        {
            folder, kind, spectra, seed, format, planted.Faults, planted.Fold,
        };
        command.SetAction((call, cancellation) =>
        {
            string chosen = planted.StudyName(call, kind);
            int perLab = call.GetValue(spectra) ?? chosen switch
            {
                Consortium => ConsortiumStudy.DefaultSpectraPerLab,
                Mixture => MixtureStudy.DefaultSpectraPerLab,
                Archive => ArchiveStudy.DefaultSpectraPerLab,
                _ => SixLabStudy.PaperSpectraPerLab,
            };
            if (perLab is < 1 or > MostSpectraPerLab)
            {
                throw new WrongCallException($"--spectra is {perLab}. Give a number from 1 to {MostSpectraPerLab}.");
            }

            string path = RequireEmpty(call.GetRequiredValue(folder));
            IStudy study = chosen switch
            {
                Consortium => planted.StudyOf(call, perLab, call.GetValue(seed)),
                Mixture => new MixtureStudy(perLab, call.GetValue(seed)),
                Archive => new ArchiveStudy(perLab, call.GetValue(seed)),
                _ => new SixLabStudy(perLab, call.GetValue(seed)),
            };
            StudyFormat usual = chosen is SixLabs or Consortium ? StudyFormat.Mixed : StudyFormat.Flex;
            StudyFormat files = call.GetValue(format) is { } name ? Enum.Parse<StudyFormat>(name, ignoreCase: true) : usual;
            StudyWriter.Write(study, path, files, cancellation);
            TextWriter output = call.InvocationConfiguration.Output;
            string truth = Path.Join(path, StudyWriter.TruthFile);
            output.WriteLine($"Wrote {study.Count} spectra of {study.Labs.Count} laboratories, and their truth in {truth}.");
            string options = chosen switch
            {
                Consortium => $" --sheet {Path.Join(path, StudyWriter.SheetFileName)} --compare group",
                Mixture => " --calibrants protein-1+2",
                _ => "",
            };
            output.WriteLine($"Next: tofcloud run {Path.Join(path, "lab*")}{options}");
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
