using System.CommandLine;
using TofCloud.Cli.Terminal;
using TofCloud.Core.Simulation;

namespace TofCloud.Cli.Commands;

/// <summary>What <c>simulate</c> can plant in a study of cases and controls.</summary>
internal sealed class ConsortiumOptions
{
    public const string Name = "consortium";

    private static readonly string Kinds = string.Join(", ", Enum.GetNames<PlantedFault>()).ToLowerInvariant();

    public Option<string[]> Faults { get; } = new("--fault")
    {
        Description = $"For {Name}: a fault to plant, such as lab2:drift, or none. Repeat it for more. The kinds are {Kinds}. "
            + "[default: one in each laboratory]",
        HelpName = "LAB:KIND",
    };

    public Option<double?> Fold { get; } = new("--fold")
    {
        Description = $"For {Name}: how much higher {ConsortiumStudy.ChangedIons} of its {ConsortiumStudy.Ions} ions are in cases; "
            + "1 for no difference. [default: 2]",
        HelpName = "X",
    };

    /// <summary>The study that was named, or this one where only its options were given.</summary>
    /// <exception cref="WrongCallException">They were given for another study.</exception>
    public string StudyName(ParseResult call, Option<string> study) =>
        call.GetResult(Faults) is null && call.GetResult(Fold) is null ? call.GetRequiredValue(study)
        : call.GetResult(study) is { Implicit: true } || call.GetValue(study) == Name ? Name
        : throw new WrongCallException($"--fault and --fold belong to --study {Name}.");

    /// <exception cref="WrongCallException">A fault or the fold cannot be used.</exception>
    public ConsortiumStudy StudyOf(ParseResult call, int spectraPerLab, int seed)
    {
        var study = new ConsortiumStudy(spectraPerLab, seed);
        (int, PlantedFault) Parse(string text) => text.Split(':') is [string lab, string kind]
            && study.Labs.Contains(lab) && Enum.GetNames<PlantedFault>().Contains(kind, StringComparer.OrdinalIgnoreCase)
                ? (study.Labs.ToList().IndexOf(lab), Enum.Parse<PlantedFault>(kind, ignoreCase: true))
                : throw new WrongCallException($"--fault is '{text}'. Write lab1 to lab6, a colon, and one of {Kinds}.");
        return study with
        {
            Faults = call.GetValue(Faults) switch
            {
                null or [] => ConsortiumStudy.UsualFaults,
                ["none"] => [],
                string[] given => [.. given.Select(Parse)],
            },
            Fold = (call.GetValue(Fold) ?? study.Fold) is >= 0.01 and <= 100 and double fold
                ? fold
                : throw new WrongCallException("--fold must lie between 0.01 and 100."),
        };
    }
}
