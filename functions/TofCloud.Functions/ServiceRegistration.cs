using Microsoft.Extensions.DependencyInjection;
using TofCloud.Functions.Access;
using TofCloud.Functions.Common;
using TofCloud.Functions.Datasets;
using TofCloud.Functions.Erasing;
using TofCloud.Functions.Labs;
using TofCloud.Functions.Packs;
using TofCloud.Functions.Queries;
using TofCloud.Functions.Routes;
using TofCloud.Functions.Runs;
using TofCloud.Functions.Search;
using TofCloud.Functions.Storage;
using TofCloud.Functions.Uploads;

namespace TofCloud.Functions;

internal static class ServiceRegistration
{
    /// <summary>What the function classes need, alike on Azure and in the local host.</summary>
    public static IServiceCollection AddTofCloud(
        this IServiceCollection services, StorageAccount storage, ServiceOptions options) => services
        .AddSingleton(storage)
        .AddSingleton(options)
        .AddSingleton(TimeProvider.System)
        .AddSingleton<BlobAddresses>()
        .AddSingleton<TokenStore>()
        .AddSingleton<Gate>()
        .AddSingleton<RunReports>()
        .AddSingleton<MassSearch>()
        .AddSingleton<SimilarSpectra>()
        .AddSingleton<WithdrawnFiles>()
        .AddSingleton<WithdrawalPlanner>()
        .AddSingleton<Withdrawal>()
        .AddSingleton<DatasetDeletion>()
        .AddSingleton<CacheSweep>()
        .AddSingleton<Leftovers>()
        .AddSingleton<ErasureCatalog>()
        .AddSingleton<ErasureStages>()
        .AddSingleton<Attachments>()
        .AddSingleton<DatasetCatalog>()
        .AddSingleton<DatasetConfigurator>()
        .AddSingleton<UploadListing>()
        .AddSingleton<PairClaims>()
        .AddSingleton<UploadProcessor>()
        .AddSingleton<UploadScan>()
        .AddSingleton<Quarantine>()
        .AddSingleton<PublishedRuns>()
        .AddSingleton<SpotChecker>()
        .AddSingleton<LabSheets>()
        .AddSingleton<RunCatalog>()
        .AddSingleton<RunContexts>()
        .AddSingleton<RunDispatcher>()
        .AddSingleton<RunLifecycle>()
        .AddSingleton<LabListings>()
        .AddSingleton<RunPlanning>()
        .AddSingleton<RunPruner>()
        .AddSingleton<RecentPacks>()
        .AddSingleton<SmallRuns>()
        .AddSingleton<CloudSteps>()
        .AddSingleton<TableBudget>()
        .AddSingleton<TableLoader>()
        .AddSingleton<ResultQueries>();
}
