using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using Azure.Data.Tables;
using Azure.Data.Tables.Models;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using Azure.Storage.Queues;
using Azure.Storage.Queues.Models;
using Parquet.Serialization;

namespace TofCloud.Cloud.Tests.Erasing;

/// <summary>Every blob, queue message and table row of an account, whoever wrote it, with whatever is packed unpacked.</summary>
internal sealed partial class StorageContents
{
    private readonly List<(string Place, byte[] Bytes)> all = [];

    public static async Task<StorageContents> ReadAsync(TestService service)
    {
        var contents = new StorageContents();
        await foreach (BlobContainerItem listed in service.Storage.Blobs.GetBlobContainersAsync())
        {
            BlobContainerClient container = service.Storage.Blobs.GetBlobContainerClient(listed.Name);
            await foreach (BlobItem blob in container.GetBlobsAsync())
            {
                await contents.AddBlobAsync(container.GetBlobClient(blob.Name));
            }
        }

        var queues = new QueueServiceClient(service.Proxy.ConnectionString);
        await foreach (QueueItem queue in queues.GetQueuesAsync())
        {
            foreach (PeekedMessage message in (await queues.GetQueueClient(queue.Name).PeekMessagesAsync(32)).Value)
            {
                contents.Add($"queue {queue.Name}", message.Body.ToArray());
            }
        }

        await foreach (TableItem table in service.Storage.Tables.QueryAsync())
        {
            List<TableEntity> rows = await service.Storage.Tables.GetTableClient(table.Name).QueryAsync<TableEntity>().ToListAsync();
            contents.Add($"table {table.Name}", TextOf(rows.SelectMany(row => row.Select(cell => cell.Value)).Append(table.Name)));
        }

        return contents;
    }

    public string[] PlacesOf(string text) => PlacesOf(Encoding.UTF8.GetBytes(text));

    public string[] PlacesOf(byte[] wanted) =>
        [.. all.Where(item => item.Bytes.AsSpan().IndexOf(wanted) >= 0).Select(item => item.Place).Distinct()];

    [GeneratedRegex("[A-Za-z0-9+/]{40,}={0,2}")]
    private static partial Regex Base64();

    private static byte[] TextOf(IEnumerable<object> values) =>
        Encoding.UTF8.GetBytes(string.Join('\n', values.Select(value => Convert.ToString(value, CultureInfo.InvariantCulture))));

    private async Task AddBlobAsync(BlobClient blob)
    {
        string place = $"{blob.BlobContainerName}/{blob.Name}";
        byte[] bytes = (await blob.DownloadContentAsync()).Value.Content.ToArray();
        all.Add((place, Encoding.UTF8.GetBytes(place)));
        Add(place, bytes);
        if (place.EndsWith(".parquet", StringComparison.Ordinal))
        {
            IList<Dictionary<string, object>> rows = (await ParquetSerializer.DeserializeUntypedAsync(new MemoryStream(bytes))).Data;
            Add(place, TextOf(rows.SelectMany(row => row.Values)));
        }
    }

    private void Add(string place, byte[] bytes)
    {
        all.Add((place, bytes));
        if (bytes is [0x1F, 0x8B, 8, ..])
        {
            using var unpacked = new MemoryStream();
            new GZipStream(new MemoryStream(bytes), CompressionMode.Decompress).CopyTo(unpacked);
            Add(place, unpacked.ToArray());
        }

        foreach (Match encoded in Base64().Matches(Encoding.Latin1.GetString(bytes)).Where(match => match.Length % 4 == 0))
        {
            Add(place, Convert.FromBase64String(encoded.Value));
        }
    }
}
