using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask.Client;
using TofCloud.Functions.Access;
using TofCloud.Functions.Common;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Erasing;
using TofCloud.Functions.Storage;
using static Microsoft.Azure.Functions.Worker.AuthorizationLevel;

namespace TofCloud.Functions.Routes;

internal sealed class ErasureRoutes(
    Gate gate, DatasetCatalog datasets, WithdrawalPlanner planner, DatasetDeletion deletion, ErasureCatalog erasures)
{
    /// <remarks>The sample's name is in the body, because addresses are logged.</remarks>
    [Function(nameof(WithdrawSample))]
    [Operation(
        "Erase a sample everywhere. For its laboratory and administrators.", typeof(ErasureReport), Body = typeof(WithdrawalRequest))]
    public Task<IResult> WithdrawSample(
        [HttpTrigger(Anonymous, "post", Route = "api/datasets/{dataset}/withdrawals")] HttpRequest request,
        string dataset,
        [DurableClient] DurableTaskClient durable) =>
        gate.AnswerAsync(request, async (caller, cancellation) =>
        {
            WithdrawalRequest wanted = await Gate.ReadAsync<WithdrawalRequest>(request, cancellation);
            string? lab = wanted.Lab ?? caller.Lab;
            if (lab is null)
            {
                caller.MustAdminister();
            }
            else
            {
                caller.MustWrite(lab);
            }

            DatasetEntity found = await datasets.GetAsync(dataset, cancellation);
            WithdrawalWork work = await planner.PlanAsync(found, new SampleName(wanted.Sample, lab), cancellation);
            if (work.FindsNothing())
            {
                string where = lab is null ? "" : $" in the laboratory '{Names.Printable(lab)}'";
                throw ServiceException.NotFound(
                    $"No file, sheet or run of '{dataset}' has a sample of that name{where}. 'tofcloud query spectra' lists the samples.");
            }

            var erasure = new ErasureEntity { Kind = ErasureKind.Withdrawal, Sample = wanted.Sample, Lab = lab };
            return await ReportAsync(found, work.Plan, wanted.DryRun ? null : erasure, durable, cancellation);
        });

    [Function(nameof(DeleteDataset))]
    [Operation("Erase a dataset with its files and runs. For administrators.", typeof(ErasureReport), "dry_run")]
    public Task<IResult> DeleteDataset(
        [HttpTrigger(Anonymous, "delete", Route = "api/datasets/{dataset}")] HttpRequest request,
        string dataset,
        [DurableClient] DurableTaskClient durable) =>
        gate.AnswerAsync(request, async (caller, cancellation) =>
        {
            caller.MustAdminister();
            bool isDryRun = request.Query.ContainsKey("dry_run") && request.OneOf("dry_run", "true", "false") != "false";
            DatasetEntity found = await datasets.GetAsync(dataset, cancellation);
            ErasureEntity? erasure = isDryRun ? null : new() { Kind = ErasureKind.Deletion };
            return await ReportAsync(found, await deletion.PlanAsync(found, cancellation), erasure, durable, cancellation);
        });

    [Function(nameof(PruneCache))]
    [Operation("Free the cached results that no run of any dataset needs. For administrators.", typeof(ErasureReceipt))]
    public Task<IResult> PruneCache(
        [HttpTrigger(Anonymous, "post", Route = "api/datasets/{dataset}/prune")] HttpRequest request,
        string dataset,
        [DurableClient] DurableTaskClient durable) =>
        gate.AnswerAsync(request, async (caller, cancellation) =>
        {
            caller.MustAdminister();
            var erasure = new ErasureEntity { Kind = ErasureKind.Cache, Stage = ErasureStage.Sweep };
            return await StartAsync(await datasets.GetAsync(dataset, cancellation), erasure, durable, cancellation);
        });

    [Function(nameof(ListErasures))]
    [Operation("The receipts of a dataset's erasures, also after it has been deleted. A laboratory sees its own.", typeof(ReceiptList))]
    public Task<IResult> ListErasures(
        [HttpTrigger(Anonymous, "get", Route = "api/datasets/{dataset}/erasures")] HttpRequest request, string dataset) =>
        gate.AnswerAsync(request, async (caller, cancellation) =>
        {
            List<ErasureEntity> visible = (await erasures.ListAsync(dataset, cancellation)).FindAll(erasure => MaySee(caller, erasure));
            return new ReceiptList(await erasures.ReceiptsAsync(dataset, visible, cancellation));
        });

    private static bool MaySee(Caller caller, ErasureEntity erasure) => caller.Lab is null || caller.Lab == erasure.Lab;

    /// <param name="erasure">Null for a dry run.</param>
    private async Task<ErasureReport> ReportAsync(
        DatasetEntity dataset, ErasurePlan plan, ErasureEntity? erasure, DurableTaskClient durable, CancellationToken cancellation)
    {
        erasure?.Count(plan);
        return erasure is null ? new(plan, Receipt: null)
            : plan.Obstacles.Count == 0 ? new(plan, await StartAsync(dataset, erasure, durable, cancellation))
            : throw ServiceException.Conflict($"Nothing was erased. {string.Join(' ', plan.Obstacles)}");
    }

    private async Task<ErasureReceipt> StartAsync(
        DatasetEntity dataset, ErasureEntity erasure, DurableTaskClient durable, CancellationToken cancellation)
    {
        await erasures.AddAsync(dataset.Name, erasure, cancellation);
        await ErasureFunctions.EnsureStartedAsync(durable, erasure.Id(), cancellation);
        return (await erasures.ReceiptsAsync(dataset.Name, [erasure], cancellation))[0];
    }
}
