using System.CommandLine;
using TofCloud.Cli.Inspection;
using TofCloud.Cli.Terminal;
using TofCloud.Core.Peaks;
using TofCloud.Formats.Dispatch;
using TofCloud.Formats.Reading;
using TofCloud.Pipeline.Configuration;

namespace TofCloud.Cli.Commands;

internal static class InspectCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("FILE")
        {
            Description = "A spectrum file, a Bruker fid or its folder, an archive, or a folder of any of these.",
        };
        var points = new Option<bool>("--points") { Description = "Print the m/z and intensity of every point." };
        var json = new Option<bool>("--json") { Description = "Print a JSON array, with one object for each thing found." };
        var settingsFile = new Option<string>("--settings") { Description = "Settings to read with, as for 'run'.", HelpName = "FILE" };
        var plotFile = new Option<string>("--plot")
        {
            Description = "Draw the first spectrum, with its baseline and peaks, as a web page.",
            HelpName = "OUT",
        };
        var only = new Option<string>("--spectrum")
        {
            Description = "Take only spectra whose path ends in this, such as scan=12.",
            HelpName = "END",
        };
        Option<string> paper = new JobOptions().Paper;
        var stageName = new Option<string>("--stage")
        {
            Description = "Print or draw a profile at this stage of processing: raw, conditioned, resampled or deconvolved.",
            HelpName = "NAME",
        };
        var command = new ExampleCommand(
            "inspect",
            "Show what is read from a file: format, axis and metadata.",
            "tofcloud inspect sample/0_A1/1/1SLin/fid",
            "tofcloud inspect sample.txt --points --stage deconvolved",
            "tofcloud inspect run.mzML --spectrum scan=12 --plot scan.html")
            { file, points, json, settingsFile, plotFile, only, stageName, paper };
        command.SetAction(async (call, cancellation) =>
        {
            Settings settings = SettingsCommand.Read(call.GetValue(settingsFile), call.GetValue(paper));
            SpectrumStage? stage = call.GetValue(stageName) is { } name ? JobOptions.StageOf(name) : null;
            string path = call.GetRequiredValue(file);
            string? wantedEnd = call.GetValue(only);
            PlotRequest? plot = call.GetValue(plotFile) is { } outPath ? new PlotRequest(outPath) : null;
            IEnumerable<ReadItem> items = WrongCallException.Guard(() => LocalFiles.Read(path, settings.Reading));
            TextWriter output = call.InvocationConfiguration.Output;
            TextWriter error = call.InvocationConfiguration.Error;
            IInspectionPrinter printer = call.GetValue(json)
                ? new JsonInspection(output, call.GetValue(points))
                : new TextInspection(output, error, call.GetValue(points));
            int found = 0, spectra = 0;
            foreach (ReadItem item in items)
            {
                cancellation.ThrowIfCancellationRequested();
                bool isWanted = item.Path.EndsWith(wantedEnd ?? "", StringComparison.Ordinal);
                plot?.Offer(item, isWanted);
                if (isWanted)
                {
                    ReadItem shown = AtStage(item, stage ?? SpectrumStage.Raw, settings);
                    printer.Print(shown, isFirst: found++ == 0);
                    spectra += shown is ReadSpectrum ? 1 : 0;
                }
            }

            printer.Finish(found);
            if (found == 0)
            {
                string which = wantedEnd is null ? "" : $" whose path ends in '{wantedEnd}'. Leave out --spectrum to list them";
                error.WriteLine(TerminalText.Printable($"error: {path} holds no spectra{which}."));
            }

            bool hasSucceeded = spectra > 0 && (plot is null || await plot.WriteAsync(settings, stage, error, cancellation));
            return hasSucceeded ? ExitCodes.Success : ExitCodes.NoResult;
        });
        return command;
    }

    private static ReadItem AtStage(ReadItem item, SpectrumStage stage, Settings settings) =>
        stage == SpectrumStage.Raw || item is not ReadSpectrum read ? item
        : SpectrumStages.Of(read.Spectrum, settings.Signal) is { } stages ? new ReadSpectrum(read.Path, stages[stage])
        : new SkippedFile(read.Path, "only a survey profile with some signal has stages. Leave out --stage to see it as it was read.");
}
