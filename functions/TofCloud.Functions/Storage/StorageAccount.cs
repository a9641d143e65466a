using Azure;
using Azure.Core;
using Azure.Data.Tables;
using Azure.Storage.Blobs;
using TofCloud.Functions.Common;

namespace TofCloud.Functions.Storage;

/// <summary>The containers and tables that hold all of the service's state.</summary>
internal sealed class StorageAccount
{
    /// <summary>The setting, or the prefix of the settings, that says how to reach the account.</summary>
    public const string Connection = "AzureWebJobsStorage";

    public const string UploadsContainer = "uploads";

    /// <summary>Raised when containers, tables or keys change so that an older service would misread them.</summary>
    public const int FormatVersion = 1;

    private volatile bool isReady;

    private StorageAccount(BlobServiceClient blobs, TableServiceClient tables) => (Blobs, Tables) = (blobs, tables);

    public BlobServiceClient Blobs { get; }

    public TableServiceClient Tables { get; }

    /// <summary>Raw files, as <c>lab/dataset/path</c>.</summary>
    public BlobContainerClient Uploads => Blobs.GetBlobContainerClient(UploadsContainer);

    /// <summary>Sample sheets and calibrants, by the hash of their content.</summary>
    public BlobContainerClient Attachments => Blobs.GetBlobContainerClient("attachments");

    /// <summary>Per-spectrum results, shared by all runs.</summary>
    public BlobContainerClient Work => Blobs.GetBlobContainerClient("work");

    /// <summary>What the steps of a run hand to each other, as <c>dataset/run/name</c>.</summary>
    public BlobContainerClient Scratch => Blobs.GetBlobContainerClient("scratch");

    /// <summary>Parquet files, report and run.json, as <c>dataset/run/name</c>.</summary>
    public BlobContainerClient Results => Blobs.GetBlobContainerClient("results");

    public IEnumerable<BlobContainerClient> Containers => [Uploads, Attachments, Work, Scratch, Results];

    public TableClient Datasets => Tables.GetTableClient("datasets");

    public TableClient Runs => Tables.GetTableClient("runs");

    public TableClient Quarantine => Tables.GetTableClient("quarantine");

    public TableClient Erasures => Tables.GetTableClient("erasures");

    public TableClient Tokens => Tables.GetTableClient("tokens");

    public TableClient Service => Tables.GetTableClient("service");

    public static StorageAccount WithKey(string connectionString) => new(
        new BlobServiceClient(connectionString, Patient(new BlobClientOptions())),
        new TableServiceClient(connectionString, Patient(new TableClientOptions())));

    public static StorageAccount WithIdentity(Uri blobs, Uri tables, TokenCredential identity) => new(
        new BlobServiceClient(blobs, identity, Patient(new BlobClientOptions())),
        new TableServiceClient(tables, identity, Patient(new TableClientOptions())));

    /// <summary>Sets up an empty account, and refuses one that a newer TofCloud has written. Free after the first success.</summary>
    public async Task EnsureReadyAsync(CancellationToken cancellation)
    {
        if (isReady)
        {
            return;
        }

        TableEntity? format = await Service.FindAsync<TableEntity>("service", "format", cancellation);
        if (format is null)
        {
            await Task.WhenAll(Containers.Select(container => container.CreateIfNotExistsAsync(cancellationToken: cancellation)));
            TableClient[] tables = [Datasets, Runs, Quarantine, Tokens, Service];
            await Task.WhenAll(tables.Select(table => table.CreateIfNotExistsAsync(cancellation)));
            await Service.TryAddAsync(new TableEntity("service", "format") { [nameof(FormatVersion)] = FormatVersion }, cancellation);
        }
        else if (format.GetInt32(nameof(FormatVersion)) is > FormatVersion and int found)
        {
            throw ServiceException.Conflict(
                $"The storage has format version {found}, and this TofCloud knows versions up to {FormatVersion}. "
                + "Update TofCloud; nothing was changed.");
        }

        // Storage from release 0.1.0 lacks this table.
        await Erasures.CreateIfNotExistsAsync(cancellation);
        isReady = true;
    }

    /// <summary>The cause in one line. The SDK's own message goes on to list the response's headers.</summary>
    public static string Describe(Exception failure) => failure switch
    {
        RequestFailedException { Status: > 0 } refusal => $"storage answered {refusal.Status} {refusal.ErrorCode}".TrimEnd(),
        AggregateException { InnerException: { } cause } => Describe(cause),
        _ => failure.Message.Split('\n')[0].Trim(),
    };

    // Throttling passes in seconds, and a retry here is far cheaper than running a whole activity again.
    private static T Patient<T>(T options)
        where T : ClientOptions
    {
        options.Retry.MaxRetries = 5;
        options.Retry.Delay = TimeSpan.FromMilliseconds(200);
        return options;
    }
}
