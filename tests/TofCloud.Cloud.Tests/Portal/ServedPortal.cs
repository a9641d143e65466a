using TofCloud.Functions.Datasets;
using TofCloud.Functions.Storage;
using TofCloud.Pipeline.Tests.Report;

namespace TofCloud.Cloud.Tests.Portal;

/// <summary>One <c>tofcloud serve</c> and one browser for all tests of the portal and the watcher.</summary>
public sealed class ServedPortal : IAsyncLifetime, IDisposable
{
    private readonly Chromium chromium = new();
    private ToolProcess serve;

    public Uri Address { get; private set; }

    internal TempFolder Folder { get; } = new();

    public string Log => serve.Output;

    public string AdminToken => File.ReadAllText(Folder.PathOf("data/admin.token")).Trim();

    public string[] AsAdmin => ["--url", Address.ToString(), "--token-file", Folder.PathOf("data/admin.token")];

    public async Task InitializeAsync()
    {
        serve = new ToolProcess(["serve", "--data", Folder.PathOf("data"), "--port", "0", "--quiet-minutes", "0"]);
        await chromium.InitializeAsync();
        Address = await serve.AddressAsync();
    }

    public async Task DisposeAsync()
    {
        await chromium.DisposeAsync();
        await serve.TerminateAsync();
        await serve.ExitCodeAsync();
        await serve.DisposeAsync();
    }

    public void Dispose() => Folder.Dispose();

    public async Task<string> CallAsync(params string[] args)
    {
        Tool call = await Tool.CallAsync([.. args, .. AsAdmin]);
        Assert.True(call.ExitCode == 0, call.Error + Log);
        return call.Output.Trim();
    }

    internal Task ChangeAsync(string dataset, Action<DatasetEntity> change)
    {
        StorageAccount storage = StorageAccount.WithKey(File.ReadAllText(Folder.PathOf("data/storage.connection")).Trim());
        bool Change(DatasetEntity row)
        {
            change(row);
            return true;
        }

        return new DatasetCatalog(storage, TimeProvider.System).ChangeAsync(dataset, Change, CancellationToken.None);
    }

    internal Task<PortalPage> OpenAsync(string address, bool isDarkPhone = false) =>
        PortalPage.OpenAsync(chromium.Browser, address, isDarkPhone);
}

[CollectionDefinition(nameof(ServedPortal))]
public sealed class ServedPortalDefinition : ICollectionFixture<ServedPortal>;
