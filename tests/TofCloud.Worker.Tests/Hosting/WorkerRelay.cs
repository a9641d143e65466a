using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Azure.WebJobs;
using Newtonsoft.Json.Linq;

namespace TofCloud.Worker.Tests.Hosting;

/// <param name="Input">The trigger's value, where that is text.</param>
internal sealed record Invocation(AppFunction Function, string Input);

/// <summary>Carries bound values to the worker and its answers back, and starts another worker when one has died.</summary>
internal sealed class WorkerRelay(Func<Task<WorkerProcess>> start) : IAsyncDisposable
{
    private readonly HttpClient http = new(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false });
    private readonly List<Task<WorkerProcess>> workers = [];
    private bool isStopped;
    private int requestsUnderWay;

    /// <summary>The calls that have ended, and whether the function returned.</summary>
    public ConcurrentQueue<(Invocation Call, bool Succeeded)> Ended { get; } = new();

    /// <summary>Picks the calls during which the worker is killed.</summary>
    public Func<Invocation, bool> IsFatal { get; set; } = _ => false;

    public Task<WorkerProcess> WorkerAsync()
    {
        lock (workers)
        {
            ObjectDisposedException.ThrowIf(isStopped, this);
            if (workers is [] or [.., { IsCompletedSuccessfully: true, Result.Exited.IsCompleted: true }])
            {
                workers.Add(start());
            }

            return workers[^1];
        }
    }

    public async Task<object> InvokeAsync(string name, object[] values)
    {
        WorkerProcess worker = await WorkerAsync();
        var call = new Invocation(worker.Functions.Single(function => function.Name == name), values[0] as string);
        HttpContext web = values.OfType<HttpContext>().SingleOrDefault();
        var metadata = new JsonObject((web?.Request.RouteValues ?? []).ToDictionary(route => route.Key, route => DataOf(route.Value)));
        string id = Guid.NewGuid().ToString();

        // On Azure, requests have instances of their own, and so do not die with a run's worker.
        bool isFatal = IsFatal(call);
        await Patience.UntilAsync(() => Task.FromResult(!isFatal || requestsUnderWay == 0));
        Interlocked.Add(ref requestsUnderWay, web is null ? 0 : 1);
        Task<JsonNode> answer = worker.InvokeAsync(id, call.Function, Array.ConvertAll(values, DataOf), metadata);
        if (isFatal)
        {
            worker.Kill();
        }

        try
        {
            await Task.WhenAll(answer, web is null ? Task.CompletedTask : ForwardAsync(web, worker.HttpAddress, id));
        }
        finally
        {
            Interlocked.Add(ref requestsUnderWay, web is null ? 0 : -1);
            Ended.Enqueue((call, answer.IsCompletedSuccessfully));
        }

        JsonNode returned = await answer;
        return (string)returned?["json"] is { } json ? (object)JToken.Parse(json) : (string)returned?["string"];
    }

    public async ValueTask DisposeAsync()
    {
        lock (workers)
        {
            isStopped = true;
        }

        await ((Task)Task.WhenAll(workers)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        foreach (Task<WorkerProcess> worker in workers.Where(worker => worker.IsCompletedSuccessfully))
        {
            await (await worker).DisposeAsync();
        }

        http.Dispose();
    }

    private static JsonNode DataOf(object value) => value switch
    {
        HttpContext => new JsonObject { ["http"] = new JsonObject() },
        JsonObject json => new JsonObject { ["json"] = json.ToJsonString() },
        ParameterBindingData deferred => new JsonObject
        {
            ["modelBindingData"] = new JsonObject
            {
                ["version"] = deferred.Version,
                ["source"] = deferred.Source,
                ["contentType"] = deferred.ContentType,
                ["content"] = Convert.ToBase64String(deferred.Content),
            },
        },
        _ => new JsonObject { ["string"] = (string)value },
    };

    /// <summary>The request itself goes over HTTP, and the worker pairs it with the invocation by this header.</summary>
    private async Task ForwardAsync(HttpContext web, Uri worker, string id)
    {
        var address = new Uri(worker, web.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget);
        using var request = new HttpRequestMessage(new HttpMethod(web.Request.Method), address)
        {
            Content = new StreamContent(web.Request.Body),
            Headers = { { "x-ms-invocation-id", id } },
        };
        foreach (string name in web.Request.Headers.Keys.Except(["Host", "Transfer-Encoding"]))
        {
            string value = web.Request.Headers[name];
            _ = request.Headers.TryAddWithoutValidation(name, value) || request.Content.Headers.TryAddWithoutValidation(name, value);
        }

        using HttpResponseMessage response = await http.SendAsync(request);
        (web.Response.StatusCode, web.Response.ContentType) = ((int)response.StatusCode, response.Content.Headers.ContentType?.ToString());
        if (await response.Content.ReadAsByteArrayAsync() is { Length: > 0 } body)
        {
            await web.Response.Body.WriteAsync(body);
        }
    }
}
