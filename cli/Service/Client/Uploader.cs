using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Azure;
using TofCloud.Functions.Common;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Storage;
using TofCloud.Functions.Uploads;
using TofCloud.Pipeline.Inputs;
using TofCloud.Pipeline.Local;

namespace TofCloud.Cli.Service.Client;

/// <param name="Failures">For each file that was not sent, its path and the cause.</param>
internal sealed record UploadOutcome(int Sent, int Unchanged, long Bytes, IReadOnlyList<string> Failures);

/// <summary>Sends the files that the service lacks or has with other content. Running it again resumes.</summary>
/// <param name="progress">Is told how many files are done, from several threads.</param>
internal sealed class Uploader(ServiceClient service, string dataset, Action<int>? progress = null)
{
    private const int ConcurrentFiles = 8;
    private const int FilesPerBatch = 200;

    private readonly LocalInputs disk = new();
    private readonly ConcurrentDictionary<InputFile, string> failures = new();
    private readonly HashSet<string> withdrawn = [];
    private int finished;
    private int sent;
    private long bytes;

    public async Task<UploadOutcome> UploadAsync(IReadOnlyList<InputFile> files, CancellationToken cancellation)
    {
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = ConcurrentFiles, CancellationToken = cancellation };
        foreach (IGrouping<string, InputFile> lab in files.GroupBy(file => file.Path.Split('/')[0]))
        {
            string route = ServiceClient.FilesRoute(dataset, lab.Key);
            Dictionary<string, string?> stored = await ListAsync(service, route, withdrawn, cancellation).ToDictionaryAsync(
                file => file.Path, file => file.Md5, cancellationToken: cancellation);
            foreach (InputFile[] batch in lab.OrderBy(file => file.Path, StringComparer.Ordinal).Chunk(FilesPerBatch))
            {
                var examined = new Changed?[batch.Length];
                Parallel.For(0, batch.Length, parallel, index => examined[index] = Examine(batch[index], stored));
                Changed[] changed = [.. examined.OfType<Changed>()];
                if (changed.Length > 0)
                {
                    FileAddresses addresses = await SignAsync(route, changed, cancellation);
                    await Parallel.ForEachAsync(
                        changed.Zip(addresses.Files),
                        parallel,
                        (pair, token) => SendAsync(route, pair.First, pair.Second.Url, addresses.ExpiresAt, token));
                }
            }
        }

        return new UploadOutcome(sent, finished - sent - failures.Count, bytes, [.. failures.Values.Order(StringComparer.Ordinal)]);
    }

    public bool HasFailed(InputFile file) => failures.ContainsKey(file);

    /// <summary>Checks every name before anything is sent.</summary>
    /// <returns>The failures that files with unusable names will have. They do not keep the others back.</returns>
    /// <exception cref="ServiceException">A laboratory cannot have that name.</exception>
    public static List<string> CheckNames(IEnumerable<InputFile> files)
    {
        List<string> misnamed = [];
        foreach (InputFile file in files)
        {
            string[] parts = file.Path.Split('/', 2);
            Names.Lab(parts[0]);
            try
            {
                Names.Path(parts[1]);
            }
            catch (ServiceException refusal)
            {
                misnamed.Add(FailureOf(file, refusal));
            }
        }

        return misnamed;
    }

    /// <param name="withdrawn">Is given the marks of the dataset's withdrawn files.</param>
    public static async IAsyncEnumerable<StoredFile> ListAsync(
        ServiceClient service, string route, HashSet<string> withdrawn, [EnumeratorCancellation] CancellationToken cancellation)
    {
        string? cursor = null;
        do
        {
            StoredFilePage page = await service.GetAsync<StoredFilePage>(route + ServiceClient.Query(("cursor", cursor)), cancellation);
            withdrawn.UnionWith(page.Withdrawn ?? []);
            foreach (StoredFile file in page.Files)
            {
                yield return file;
            }

            cursor = page.Next;
        }
        while (cursor is not null);
    }

    /// <returns>Null for a file that needs no sending, or cannot be sent.</returns>
    private Changed? Examine(InputFile file, Dictionary<string, string?> stored)
    {
        try
        {
            string path = Names.Path(file.Path.Split('/', 2)[1]);
            using Stream content = disk.Open(file);
            byte[] md5 = BlobTransfer.Md5Of(content);
            if (stored.GetValueOrDefault(path) != Convert.ToHexStringLower(md5))
            {
                var changed = new Changed(file, path, content.Position, md5);
                content.Position = 0;
                return withdrawn.Count > 0 && WithdrawnFile.IsAmong(withdrawn, file.Path, content)
                    ? throw new IOException("it belongs to a sample that has been withdrawn. Delete it from your own files too.")
                    : changed;
            }
        }
        catch (Exception failure) when (failure is IOException or InputUnavailableException or ServiceException)
        {
            Fail(file, failure);
        }

        Count();
        return null;
    }

    private Task<FileAddresses> SignAsync(string route, Changed[] files, CancellationToken cancellation) =>
        service.PostAsync<FileAddresses>(route, new UploadRequest([.. files.Select(file => file.Path)]), cancellation);

    private async ValueTask SendAsync(string route, Changed file, Uri address, DateTimeOffset expiry, CancellationToken cancellation)
    {
        while (true)
        {
            try
            {
                await BlobTransfer.UploadAsync(address, () => disk.Open(file.Input), file.Length, file.Md5, cancellation);
                Interlocked.Increment(ref sent);
                Interlocked.Add(ref bytes, file.Length);
                break;
            }
            catch (RequestFailedException refusal) when (refusal.Status == 403)
            {
                // On a slow line an address expires before its turn. One that is refused while it is fresh will not do better.
                FileAddresses renewed = await SignAsync(route, [file], cancellation);
                if (renewed.ExpiresAt - expiry >= TimeSpan.FromMinutes(1))
                {
                    (address, expiry) = (renewed.Files[0].Url, renewed.ExpiresAt);
                }
                else if (file.Path.Contains("./", StringComparison.Ordinal))
                {
                    // Where Azure drops the dot, the name is no longer the one that was signed.
                    const string Cause = "storage refused it, probably for the dot that ends a folder's name. Rename that folder.";
                    Fail(file.Input, new IOException(Cause));
                    break;
                }
                else
                {
                    throw new ServiceFailure($"Storage refused {file.Input.Path} ({refusal.ErrorCode}). Tell the service's administrator.");
                }
            }
            catch (Exception failure) when (ConcernsOneFile(failure))
            {
                Fail(file.Input, failure);
                break;
            }
        }

        Count();
    }

    private static bool ConcernsOneFile(Exception failure) =>
        failure is IOException or InputUnavailableException or RequestFailedException { Status: >= 400 and < 500 };

    private static string FailureOf(InputFile file, Exception failure) =>
        Names.Printable($"{file.Path} was not sent: {StorageAccount.Describe(failure)}");

    private void Fail(InputFile file, Exception failure) => failures[file] = FailureOf(file, failure);

    private void Count()
    {
        int done = Interlocked.Increment(ref finished);
        progress?.Invoke(done);
    }

    private sealed record Changed(InputFile Input, string Path, long Length, byte[] Md5);
}
