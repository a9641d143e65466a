using System.Collections.Concurrent;
using System.Net;
using System.Net.Http.Headers;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Primitives;
using TofCloud.Cli.Service.Hosting;

namespace TofCloud.Cloud.Tests.Support;

/// <param name="Target">The path below the account, with its query, decoded.</param>
internal sealed record StorageCall(string Service, string Method, string Target, byte[] Body)
{
    public bool Is(string method, string targetPart) => Method == method && Target.Contains(targetPart, StringComparison.Ordinal);

    public bool BodyHas(string text) => Body.AsSpan().IndexOf(Encoding.UTF8.GetBytes(text)) >= 0;
}

/// <param name="IsAfterWrite">The call reaches storage and is then reported as failed, as can happen on Azure.</param>
internal sealed record Fault(int Status, string Code, bool IsAfterWrite = false);

/// <summary>Stands between a host and the test's own Azurite, to count calls, fail them, or hold one at a chosen moment.</summary>
internal sealed class StorageProxy : IAsyncDisposable
{
    private static readonly string[] Services = ["blob", "queue", "table"];

    private readonly HttpClient http =
        new(new SocketsHttpHandler { UseProxy = false, PooledConnectionIdleTimeout = TimeSpan.FromSeconds(2) });
    private readonly ConcurrentBag<Hold> holds = [];
    private readonly List<WebApplication> servers = [];

    public string ConnectionString { get; private set; } = "";

    public Func<StorageCall, Fault?> Faults { get; set; } = _ => null;

    /// <summary>Hears of each call that reached storage, with the size of the answer.</summary>
    public Action<StorageCall, long> Observer { get; set; } = (_, _) => { };

    public static async Task<StorageProxy> StartAsync(AzuriteProcess azurite)
    {
        var proxy = new StorageProxy();
        Dictionary<Uri, Uri> routes = [];
        foreach (string service in Services)
        {
            Uri target = azurite.EndpointOf(service);
            WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new());
            builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
            {
                kestrel.Limits.MaxRequestBodySize = null;
                kestrel.Listen(IPAddress.Loopback, 0);
            });
            builder.Services.AddSingleton<IHostLifetime, LocalHost.OwnedLifetime>();
            WebApplication server = builder.Build();
            server.Run(context => proxy.ForwardAsync(service, target, context));
            await server.StartAsync();
            proxy.servers.Add(server);
            routes[target] = new Uri(server.Urls.Single());
        }

        proxy.ConnectionString = azurite.ConnectionStringVia(endpoint => routes[endpoint]);
        return proxy;
    }

    /// <summary>Keeps every matching call from storage until the result is disposed.</summary>
    public Hold HoldAt(Func<StorageCall, bool> matches)
    {
        var hold = new Hold(matches);
        holds.Add(hold);
        return hold;
    }

    public async ValueTask DisposeAsync()
    {
        foreach (WebApplication server in servers)
        {
            await server.DisposeAsync();
        }

        http.Dispose();
    }

    private static Task RefuseAsync(StorageCall call, Fault fault, HttpResponse response)
    {
        response.StatusCode = fault.Status;
        response.Headers["x-ms-error-code"] = fault.Code;
        response.ContentType = call.Service == "table" ? "application/json" : "application/xml";
        return call.Method == "HEAD" ? Task.CompletedTask : response.WriteAsync(call.Service == "table"
            ? $$"""{ "odata.error": { "code": "{{fault.Code}}", "message": { "value": "Injected." } } }"""
            : $"<Error><Code>{fault.Code}</Code><Message>Injected.</Message></Error>");
    }

    private async Task ForwardAsync(string service, Uri azurite, HttpContext context)
    {
        string raw = context.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget;
        using var body = new MemoryStream();
        await context.Request.Body.CopyToAsync(body);
        string target = Uri.UnescapeDataString(raw["/devstoreaccount1".Length..]);
        var call = new StorageCall(service, context.Request.Method, target, body.ToArray());
        foreach (Hold hold in holds)
        {
            await hold.PassAsync(call, context.RequestAborted);
        }

        Fault? fault = Faults(call);
        if (fault is { IsAfterWrite: false })
        {
            await RefuseAsync(call, fault, context.Response);
            return;
        }

        var verbatim = new UriCreationOptions { DangerousDisablePathAndQueryCanonicalization = true };
        var address = new Uri(azurite.GetLeftPart(UriPartial.Authority) + raw, verbatim);
        using var request = new HttpRequestMessage(new HttpMethod(call.Method), address) { Content = new ByteArrayContent(call.Body) };
        foreach ((string name, StringValues value) in context.Request.Headers.Where(header => header.Key is not ("Host" or "Expect")))
        {
            _ = request.Headers.TryAddWithoutValidation(name, value.ToString())
                || request.Content.Headers.TryAddWithoutValidation(name, value.ToString());
        }

        using HttpResponseMessage answer = await http.SendAsync(request);
        byte[] content = await answer.Content.ReadAsByteArrayAsync();
        Observer(call, content.Length);
        if (fault is not null)
        {
            await RefuseAsync(call, fault, context.Response);
            return;
        }

        context.Response.StatusCode = (int)answer.StatusCode;
        foreach ((string name, HeaderStringValues value) in answer.Headers.NonValidated.Concat(answer.Content.Headers.NonValidated))
        {
            if (name.ToLowerInvariant() is not ("transfer-encoding" or "connection" or "keep-alive"))
            {
                context.Response.Headers[name] = value.ToString();
            }
        }

        if (content.Length > 0)
        {
            await context.Response.Body.WriteAsync(content);
        }
    }

    internal sealed class Hold(Func<StorageCall, bool> matches) : IDisposable
    {
        private readonly TaskCompletionSource reached = new(TaskCreationOptions.RunContinuationsAsynchronously);
        private readonly TaskCompletionSource released = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public Task Reached => reached.Task.WaitAsync(Patience.Limit);

        public void Dispose() => released.TrySetResult();

        /// <summary>A call whose sender has died meanwhile never arrives.</summary>
        public async Task PassAsync(StorageCall call, CancellationToken aborted)
        {
            if (!released.Task.IsCompleted && matches(call))
            {
                reached.TrySetResult();
                await released.Task.WaitAsync(aborted);
            }
        }
    }
}
