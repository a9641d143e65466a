using System.Buffers;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Storage;
using TofCloud.Pipeline.Comparing;
using static Microsoft.Azure.Functions.Worker.AuthorizationLevel;

namespace TofCloud.Functions.Routes;

internal sealed class ChangeRoutes(Gate gate, StorageAccount storage, DatasetCatalog datasets, RunCatalog runs)
{
    [Function(nameof(GetChanges))]
    [Operation("What changed since the run before this one. For readers and administrators.", typeof(RunChanges))]
    public Task<IResult> GetChanges(
        [HttpTrigger(Anonymous, "get", Route = "api/datasets/{dataset}/runs/{run}/changes")] HttpRequest request,
        string dataset,
        string run) =>
        gate.AnswerAsync(request, async (caller, cancellation) =>
        {
            caller.MustReadAll();
            DatasetEntity found = await datasets.GetAsync(dataset, cancellation);
            RunEntity now = await runs.ReadableAsync(found, RequestParameters.Number("run", run), cancellation);
            List<RunEntity> all = await runs.ListWithResultsAsync(found, cancellation);
            return all.Where(other => other.Number < now.Number).MaxBy(other => other.Number) is { } old
                ? new RunChanges(old.Number, await CompareAsync(old, now, cancellation))
                : new RunChanges(Previous: null, Changes: null);
        });

    private async Task<JsonObject> CompareAsync(RunEntity old, RunEntity now, CancellationToken cancellation)
    {
        Task<FinishedRun> ReadAsync(RunEntity run) => FinishedRun.ReadAsync(run.Id().Results(storage), $"Run {run.Number}", cancellation);
        RunDifference difference = await RunComparer.CompareAsync(await ReadAsync(old), await ReadAsync(now), cancellation);
        var buffer = new ArrayBufferWriter<byte>();
        await using (var json = new Utf8JsonWriter(buffer))
        {
            difference.WriteTo(json);
        }

        return JsonNode.Parse(buffer.WrittenSpan)!.AsObject();
    }
}
