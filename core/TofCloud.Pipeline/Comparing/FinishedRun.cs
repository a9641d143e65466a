using System.Text.Json;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Steps;
using TofCloud.Pipeline.Storage;
using TofCloud.Pipeline.Tables.Reading;

namespace TofCloud.Pipeline.Comparing;

/// <summary>The small parts of a run's results, read back.</summary>
/// <param name="Choices">Each setting by its dotted name, and what else the user chose.</param>
/// <param name="Hashes">Of the input files, by path.</param>
/// <param name="Statuses">Of the spectra, by path: <c>ok</c>, <c>failed</c>, or such as <c>flagged (split)</c>.</param>
internal sealed record FinishedRun(
    IStore Results,
    RunModel Model,
    string Version,
    Dictionary<string, string> Choices,
    Dictionary<string, string> Hashes,
    Dictionary<string, string> Statuses)
{
    private static readonly string[] BesideSettings = ["sheet", "calibrants", "aligned_to_reference"];

    /// <summary>The files that a comparison reads.</summary>
    public static IReadOnlyList<string> Files { get; } =
        [RunRecord.FileName, RunModel.FileName, "spectra.parquet", "peaks.parquet", "matrix.parquet"];

    /// <param name="what">How messages name the run.</param>
    /// <exception cref="InvalidDataException">These are not the whole results of a run.</exception>
    public static async Task<FinishedRun> ReadAsync(IStore results, string what, CancellationToken cancellation)
    {
        foreach (string file in Files)
        {
            if (!await results.ExistsAsync(file, cancellation))
            {
                throw new InvalidDataException($"{what} has no {file}. Give the whole results of a run.");
            }
        }

        RunModel model = await RunModel.ReadReferenceAsync(results, what, cancellation);
        Dictionary<string, string> statuses = [];
        static bool IsWanted(string column) => column is "path" or "status" or "flags";
        await foreach (RowGroup group in RowGroup.ReadAsync(results, "spectra", IsWanted, cancellation))
        {
            foreach ((string? path, string? status, string? flags) in group.Texts("path").Zip(group.Texts("status"), group.Texts("flags")))
            {
                statuses[path!] = flags is null ? status! : $"{status} ({flags})";
            }
        }

        try
        {
            using JsonDocument document = JsonDocument.Parse(await results.RequireAsync(RunRecord.FileName, cancellation));
            JsonElement record = document.RootElement;
            IEnumerable<(string, string)> choices = record.GetProperty("settings").EnumerateObject()
                .SelectMany(section => Leaves(section.Name, section.Value))
                .Concat(BesideSettings.SelectMany(name => Leaves(name, record.GetProperty(name))));
            Dictionary<string, string> hashes = record.GetProperty("inputs").EnumerateArray()
                .DistinctBy(input => input.GetProperty("path").ToString())
                .ToDictionary(input => input.GetProperty("path").ToString(), input => input.GetProperty("sha256").ToString());
            return new FinishedRun(results, model, record.GetProperty("version").ToString(), choices.ToDictionary(), hashes, statuses);
        }
        catch (Exception error) when (error is JsonException or KeyNotFoundException or InvalidOperationException)
        {
            throw new InvalidDataException($"{what} has a damaged {RunRecord.FileName} ({error.Message}). Restore it.", error);
        }
    }

    /// <summary>Each row of the matrix, with a cell for each feature.</summary>
    public IAsyncEnumerable<(string Path, Func<int, float?> Cell)> Rows(CancellationToken cancellation) =>
        RowGroup.ReadAsync(Results, "matrix", _ => true, cancellation).SelectMany(RowsOf);

    private static IEnumerable<(string, Func<int, float?>)> RowsOf(RowGroup group) =>
        group.Texts("path").Select((string, Func<int, float?>) (path, row) => (path!, feature => group.Singles[feature][row]));

    private static IEnumerable<(string Name, string Value)> Leaves(string name, JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Object => value.EnumerateObject().SelectMany(member => Leaves($"{name}.{member.Name}", member.Value)),
        JsonValueKind.Array =>
            [(name, $"[{string.Join(", ", value.EnumerateArray().SelectMany(item => Leaves(name, item)).Select(leaf => leaf.Value))}]")],
        JsonValueKind.String => [(name, value.ToString())],
        _ => [(name, value.GetRawText())],
    };
}
