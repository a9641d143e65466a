using System.CommandLine;
using System.Globalization;
using TofCloud.Cli.Terminal;
using TofCloud.Core.Averaging;
using TofCloud.Core.Numerics;
using TofCloud.Core.Spectra;
using TofCloud.Formats.Sheets;
using TofCloud.Pipeline.Averaging;

namespace TofCloud.Cli.Commands;

internal sealed class CombineCommand
{
    private const int MostWarnings = 10;

    private readonly Argument<string[]> inputs = new("INPUT")
    {
        Description = "Folders, archives or files, as for 'run'.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string> folder = new("--out", "-o")
    {
        Description = "A new or empty folder for the averages.",
        HelpName = "DIR",
        DefaultValueFactory = _ => "tofcloud-combined",
    };

    private readonly Option<string> sheet = new("--sheet")
    {
        Description = "A sample sheet that says which traces are of one sample.",
        HelpName = "FILE",
    };

    private readonly Option<AverageBy> grouping = new("--by")
    {
        Description = "What the traces of one average share; by default the sample.",
        HelpName = "sample|spot|lab",
    };

    private readonly Option<ShiftModel> shift = new("--shift")
    {
        Description = "How traces are shifted; by default linear, which lets the shift grow with flight time.",
        HelpName = "linear|constant|none",
    };

    private readonly Option<string> pivots = new("--pivot-range")
    {
        Description = "Correlate only the peaks in this range of m/z.",
        HelpName = "LOW:HIGH",
    };

    private readonly Option<string> largest = new("--max-shift")
    {
        Description = $"The largest shift to search for; by default {new AveragingSettings().LargestShift}.",
        HelpName = "TOLERANCE",
    };

    public static Command Create()
    {
        var combine = new CombineCommand();
        var command = new ExampleCommand(
            "combine",
            "Average the replicate or sub-position traces of each sample, after shifting them on to one another.",
            "tofcloud combine plate1 --by spot --out averaged",
            "tofcloud combine berlin oslo --sheet samples.csv --out averaged")
        {
            combine.inputs, combine.folder, combine.sheet, combine.grouping, combine.shift, combine.pivots, combine.largest,
        };
        command.SetAction((call, cancellation) => Task.Run(() => combine.Run(call, cancellation), cancellation));
        return command;
    }

    private static void Warn(IEnumerable<string> warnings, TextWriter error)
    {
        string[] all = [.. warnings];
        foreach (string warning in all.Take(MostWarnings))
        {
            error.WriteLine($"warning: {TerminalText.Printable(warning)}");
        }

        if (all.Length > MostWarnings)
        {
            error.WriteLine($"warning: and {all.Length - MostWarnings} more");
        }
    }

    private static int Report(IReadOnlyList<TraceRow> rows, string folder, TextWriter output, TextWriter error)
    {
        static string Named(TraceRow row) =>
            row.Message!.Contains(row.Path, StringComparison.Ordinal) ? row.Message : $"{row.Path}: {row.Message}";
        Warn(rows.Where(row => row.Message is not null).Select(Named), error);
        IGrouping<string?, TraceRow>[] averages = [.. rows.Where(row => row.Average is not null).GroupBy(row => row.Average)];
        if (averages.Length == 0)
        {
            error.WriteLine("error: the inputs hold no raw MS1 trace that could be averaged.");
            return ExitCodes.NoResult;
        }

        int traces = averages.Sum(average => average.Count());
        if (traces == averages.Length)
        {
            error.WriteLine(
                "warning: no two traces are of one sample. Name the samples with --sheet, or average each folder with --by lab.");
        }

        string made = TerminalText.Count(averages.Length, "average", "averages");
        output.WriteLine($"Combined {TerminalText.Count(traces, "trace", "traces")} into {made}.");
        double ratio = Robust.MedianOfFinite(averages.Select(average => average.First().WidthRatio));
        if (!double.IsNaN(ratio))
        {
            string percent = (100 * ratio).ToString("F1", CultureInfo.InvariantCulture);
            output.WriteLine($"Peaks typically have {percent} % of their width in a plain average.");
        }

        string PathOf(string name) => TerminalText.Printable(Path.Join(folder, name));
        output.WriteLine($"The shifts are in {PathOf(Combination.ShiftsFile)}. Next:");
        output.WriteLine($"  tofcloud run \"{PathOf(Combination.SpectraFolder)}\" --sheet \"{PathOf(Combination.SheetFile)}\"");
        return ExitCodes.Success;
    }

    private int Run(ParseResult call, CancellationToken cancellation)
    {
        Combination combination = WrongCallException.Guard(() => CombinationOf(call));
        IReadOnlyList<TraceRow> rows = combination.Run(cancellation);
        Warn(combination.Warnings, call.InvocationConfiguration.Error);
        return Report(rows, combination.OutFolder, call.InvocationConfiguration.Output, call.InvocationConfiguration.Error);
    }

    private Combination CombinationOf(ParseResult call)
    {
        string results = call.GetRequiredValue(folder);
        bool hasEntries = Directory.Exists(results) && Directory.EnumerateFileSystemEntries(results).Any();
        if (results.Length == 0 || File.Exists(results) || hasEntries)
        {
            throw new WrongCallException(
                $"--out must name a new or empty folder, so that old and new averages cannot mix, but '{results}' is neither.");
        }

        // The parser takes any number for a member of an enumeration.
        if (!Enum.IsDefined(call.GetValue(grouping)) || !Enum.IsDefined(call.GetValue(shift)))
        {
            throw new WrongCallException($"--by takes {grouping.HelpName}, and --shift takes {shift.HelpName}.");
        }

        var defaults = new AveragingSettings();
        return new Combination(JobOptions.ListInputs(call.GetRequiredValue(inputs), null), results)
        {
            Sheet = call.GetValue(sheet) is { } path
                ? SampleSheet.Read(Path.GetFileName(path), new MemoryStream(JobOptions.ReadFile(path)))
                : null,
            Grouping = call.GetValue(grouping),
            Settings = new AveragingSettings
            {
                Shift = call.GetValue(shift),
                PivotRange = call.GetValue(pivots) is { } range ? MassRange.Parse(range) : null,
                LargestShift = call.GetValue(largest) is { } tolerance ? Tolerance.Parse(tolerance) : defaults.LargestShift,
            },
        };
    }
}
