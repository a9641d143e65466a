using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using Azure.Storage.Blobs.Specialized;
using Azure.Storage.Sas;

namespace TofCloud.Functions.Storage;

/// <summary>Signs short-lived addresses of single blobs, so that files never pass through a function.</summary>
internal sealed class BlobAddresses(StorageAccount storage, TimeProvider clock)
{
    private static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(30);
    private static readonly TimeSpan KeyLifetime = TimeSpan.FromHours(4);
    private static readonly TimeSpan ClockSkew = TimeSpan.FromMinutes(15);

    private volatile UserDelegationKey? lastKey;

    public DateTimeOffset NextExpiry() => clock.GetUtcNow() + Lifetime;

    public async Task<Uri> SignAsync(
        BlobBaseClient blob, BlobSasPermissions permissions, DateTimeOffset expiry, CancellationToken cancellation)
    {
        DateTimeOffset now = clock.GetUtcNow();
        var signature = new BlobSasBuilder(permissions, expiry)
        {
            BlobContainerName = blob.BlobContainerName,
            BlobName = blob.Name,
            Resource = "b",
        };
        if (blob.CanGenerateSasUri)
        {
            return blob.GenerateSasUri(signature);
        }

        // The deployed account has no shared keys; the app's identity signs through a delegation key.
        UserDelegationKey? key = lastKey;
        if (key is null || key.SignedExpiresOn < signature.ExpiresOn + ClockSkew)
        {
            lastKey = key = await storage.Blobs.GetUserDelegationKeyAsync(now - ClockSkew, now + KeyLifetime, cancellation);
        }

        signature.Protocol = SasProtocol.Https;
        return new BlobUriBuilder(blob.Uri) { Sas = signature.ToSasQueryParameters(key, blob.AccountName) }.ToUri();
    }
}
