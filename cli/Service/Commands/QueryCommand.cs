using System.CommandLine;
using System.Text;
using System.Text.Json.Nodes;
using TofCloud.Cli.Service.Client;
using TofCloud.Cli.Terminal;
using TofCloud.Core.Spectra;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Queries;
using TofCloud.Functions.Search;

namespace TofCloud.Cli.Service.Commands;

internal static class QueryCommand
{
    public static Command Create()
    {
        var range = new Option<string>("--mass-range")
        {
            Description = "Only features in this range of m/z, such as 4000:4500.",
            HelpName = "LOW:HIGH",
        };
        var feature = new Argument<string>("FEATURE") { Description = "The feature's name, as 'query features' prints it." };
        var path = new Argument<string>("PATH") { Description = "The spectrum's path, as 'query spectra' prints it." };
        var lab = new Option<string>("--lab") { Description = "Only this laboratory.", HelpName = "NAME" };
        var status = new Option<string>("--status") { Description = "Only spectra that are ok, flagged or failed.", HelpName = "STATUS" };
        var where = new Option<string[]>("--where")
        {
            Description = "Only spectra with this value in a column of the sample sheet. It can be repeated.",
            HelpName = "COLUMN=VALUE",
        };
        IEnumerable<(string, object?)> Conditions(ParseResult parsed) =>
            (parsed.GetValue(where) ?? []).Select(text => ("where", (object?)text));
        return new ExampleCommand(
            "query", "Print rows of a service's results as CSV or JSON.", "tofcloud query features ring-trial --mass-range 4000:4500")
        {
            Of("features", "The features, in order of m/z.", "--mass-range 4000:4500", parsed => MzBounds(parsed.GetValue(range)), range),
            Of(
                "feature",
                "One feature in every spectrum.",
                "FEATURE --lab oslo",
                parsed => [("name", parsed.GetValue(feature)), ("lab", parsed.GetValue(lab)), .. Conditions(parsed)],
                feature,
                lab,
                where),
            Of(
                "spectra",
                "The spectra, by status, laboratory and sheet columns.",
                "--status ok --where group=case",
                parsed => [("lab", parsed.GetValue(lab)), ("status", parsed.GetValue(status)), .. Conditions(parsed)],
                lab,
                status,
                where),
            Of("spectrum", "Every feature in one spectrum.", "oslo/plate1/0_A1/1/1SLin", parsed => [("path", parsed.GetValue(path))], path),
            Of("similar", "The spectra that are most like one.", "oslo/a.txt --limit 5", parsed => [("path", parsed.GetValue(path))], path),
            Mass(),
        };
    }

    private static Command Mass()
    {
        var mz = new Argument<string>("MZ") { Description = "The m/z to look for." };
        var tolerance = new Option<string>("--tolerance")
        {
            Description = $"How far a feature may lie from it, in ppm or Da; by default {MassSearch.UsualTolerance}.",
            HelpName = "SIZE",
        };
        Option<bool> csv = Csv();
        var command = new ExampleCommand("mass", "Features near an m/z, in all datasets.", "tofcloud query mass 4305.2 --tolerance 2Da")
        {
            mz,
            tolerance,
            csv,
        };
        return ServiceCall.Bind(command, async call =>
        {
            RequireOneFormat(call, csv);
            string query = ServiceClient.Query(("mz", call.Parsed.GetValue(mz)), ("tolerance", call.Parsed.GetValue(tolerance)));
            RowList found = await call.Service.GetAsync<RowList>("mass" + query, call.Cancellation);
            return await PrintAsync(call, new[] { found }.ToAsyncEnumerable(), int.MaxValue);
        });
    }

    private static Option<bool> Csv() => new("--csv") { Description = "Print CSV, which is the default." };

    private static void RequireOneFormat(ServiceCall call, Option<bool> csv)
    {
        if (call.AsJson && call.Parsed.GetValue(csv))
        {
            throw new WrongCallException("Give --csv or --json, but not both.");
        }
    }

    private static (string, object?)[] MzBounds(string? text) =>
        text is not null && WrongCallException.Guard(() => MassRange.Parse(text)) is var range
            ? [("mz_min", range.LowMz), ("mz_max", double.IsFinite(range.HighMz) ? range.HighMz : null)]
            : [];

    private static Command Of(
        string name, string description, string example, Func<ParseResult, (string, object?)[]> parameters, params Symbol[] symbols)
    {
        Argument<string> dataset = ServiceCall.DatasetArgument();
        var run = new Option<int?>("--run") { Description = "An earlier run instead of the published one.", HelpName = "N" };
        var limit = new Option<int?>("--limit") { Description = "Print at most this many rows.", HelpName = "N" };
        Option<bool> csv = Csv();
        var command = new ExampleCommand(name, description, $"tofcloud query {name} ring-trial {example}") { dataset };
        symbols.OfType<Argument>().ToList().ForEach(command.Add);
        symbols.OfType<Option>().Concat([run, limit, csv]).ToList().ForEach(command.Add);
        return ServiceCall.Bind(command, call =>
        {
            ParseResult parsed = call.Parsed;
            RequireOneFormat(call, csv);
            int? most = parsed.GetValue(limit);
            if (most < 1)
            {
                throw new WrongCallException("--limit must be at least 1.");
            }

            string query = ServiceClient.Query([.. parameters(parsed), ("run", parsed.GetValue(run)), ("limit", most)]);
            IAsyncEnumerable<RowPage> pages =
                call.Service.PagesAsync(ServiceClient.Route(parsed.GetRequiredValue(dataset), $"/{name}{query}"), call.Cancellation);
            return PrintAsync(call, pages.Select(page => new RowList(page.Columns, page.Rows)), most ?? int.MaxValue);
        });
    }

    /// <summary>Prints page by page, so that a million rows need no more memory than a thousand.</summary>
    private static async Task<int> PrintAsync(ServiceCall call, IAsyncEnumerable<RowList> pages, int limit)
    {
        int printed = 0;
        bool isFirst = true;
        await foreach (RowList whole in pages)
        {
            JsonObject[] rows = [.. whole.Rows.Take(limit - printed)];
            string Element(JsonObject row, int index) => $"{(printed + index == 0 ? "" : ",")}\n  {row.ToJsonString()}";
            call.Output.Write(call.AsJson
                ? (isFirst ? "[" : "") + string.Concat(rows.Select(Element))
                : Encoding.UTF8.GetString(RowCsv.Of(whole.Columns, rows, withHeader: isFirst)));
            isFirst = false;
            if ((printed += rows.Length) == limit)
            {
                break;
            }
        }

        call.Output.Write(call.AsJson ? "\n]\n" : "");
        return ExitCodes.Success;
    }
}
