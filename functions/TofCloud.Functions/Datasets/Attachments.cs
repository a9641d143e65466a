using System.Security.Cryptography;
using TofCloud.Core.Calibration;
using TofCloud.Formats.Sheets;
using TofCloud.Functions.Common;
using TofCloud.Functions.Storage;
using TofCloud.Pipeline.Runs;
using TofCloud.Pipeline.Storage;

namespace TofCloud.Functions.Datasets;

/// <summary>Sample sheets and calibrants files, kept as <c>hash/file name</c> so that no change can reach a run under way.</summary>
internal sealed class Attachments(StorageAccount storage)
{
    private readonly BlobStore store = new(storage.Attachments, "");

    public static string? NameOf(string? attachment) => attachment?[(attachment.IndexOf('/', StringComparison.Ordinal) + 1)..];

    public async Task<string> SaveAsync(string fileName, byte[] content, CancellationToken cancellation)
    {
        string attachment = $"{Convert.ToHexStringLower(SHA256.HashData(content))}/{Names.Path(fileName)}";
        await store.WriteAsync(attachment, content, cancellation);
        return attachment;
    }

    public async Task<RunRequest> RequestOfAsync(ConfiguredEntity configuration, CancellationToken cancellation) => new(
        configuration.ReadSettings(),
        configuration.Sheet is { } sheet ? new SheetFile(NameOf(sheet)!, await store.RequireAsync(sheet, cancellation)) : null,
        configuration.Calibrants switch
        {
            null => null,
            string set when set == NameOf(set) => BuiltIn(set),
            string file => CalibrantsFile.Read(NameOf(file)!, new MemoryStream(await store.RequireAsync(file, cancellation))),
        });

    public static IReadOnlyList<Calibrant> BuiltIn(string name) => BuiltInCalibrants.Find(name) ?? throw ServiceException.BadRequest(
        $"'{Names.Printable(name)}' is neither a file nor a built-in set of calibrants. "
        + $"The sets are {string.Join(", ", BuiltInCalibrants.Names)}.");
}
