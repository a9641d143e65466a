using System.Net;
using System.Net.Http.Headers;
using System.Net.Http.Json;
using System.Text.Json;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Storage;

namespace TofCloud.Cli.Service.Client;

/// <summary>Calls the routes of a local or a deployed service.</summary>
internal sealed class ServiceClient : IDisposable
{
    // A minute in all, which covers a cold start or a restart of the host.
    private static readonly int[] RetrySeconds = [1, 2, 4, 8, 15, 30];

    private readonly HttpClient http;
    private bool hasAnswered;

    public ServiceClient(Uri address, string token)
    {
        http = new HttpClient(new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = !address.IsLoopback })
        {
            BaseAddress = new Uri(address, "/api/"),

            // Azure's front end gives up after 230 seconds.
            Timeout = TimeSpan.FromSeconds(240),
        };
        http.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue("Bearer", token);
    }

    /// <summary>With false, a failure is reported at once and not after a minute of trying.</summary>
    public bool IsPatient { get; set; } = true;

    /// <summary>A route below a dataset's. Names are checked here too, since '..' would be resolved before the service saw it.</summary>
    public static string Route(string dataset, string rest = "") => $"datasets/{Uri.EscapeDataString(Names.Dataset(dataset))}{rest}";

    public static string LabRoute(string dataset, string lab, string rest) =>
        Route(dataset, $"/labs/{Uri.EscapeDataString(Names.Lab(lab))}{rest}");

    public static string FilesRoute(string dataset, string lab) => LabRoute(dataset, lab, "/files");

    /// <summary>A query string of the parameters that have a value.</summary>
    public static string Query(params (string Name, object? Value)[] parameters) => "?" + string.Join('&', parameters
        .Where(parameter => parameter.Value is not null)
        .Select(parameter => $"{parameter.Name}={Uri.EscapeDataString(FormattableString.Invariant($"{parameter.Value}"))}"));

    public Task<T> GetAsync<T>(string route, CancellationToken cancellation) =>
        SendAsync<T>(HttpMethod.Get, route, body: null, cancellation);

    public Task<T> PostAsync<T>(string route, object? body, CancellationToken cancellation) =>
        SendAsync<T>(HttpMethod.Post, route, body, cancellation);

    public async Task<T> SendAsync<T>(HttpMethod method, string route, object? body, CancellationToken cancellation)
    {
        using HttpResponseMessage response = await SendAsync(method, route, body, cancellation);
        return await ReadAsync<T>(response, cancellation)
            ?? throw new ServiceFailure($"{http.BaseAddress} did not answer as TofCloud does. Check the address.");
    }

    /// <exception cref="ServiceFailure">The service refused, or stayed out of reach.</exception>
    public async Task<HttpResponseMessage> SendAsync(HttpMethod method, string route, object? body, CancellationToken cancellation)
    {
        for (int attempt = 0; ; attempt++)
        {
            bool mayRetry = IsPatient && attempt < RetrySeconds.Length;
            try
            {
                using var request = new HttpRequestMessage(method, route) { Content = body is null ? null : ContentOf(body) };
                HttpResponseMessage response = await http.SendAsync(request, cancellation);
                hasAnswered = true;
                if (response.IsSuccessStatusCode)
                {
                    return response;
                }

                using (response)
                {
                    if (!mayRetry || response.StatusCode is not (HttpStatusCode.TooManyRequests or >= HttpStatusCode.BadGateway))
                    {
                        throw new ServiceFailure(
                            (await ReadAsync<Problem>(response, cancellation))?.Detail
                                ?? $"{http.BaseAddress} answered {(int)response.StatusCode} {response.ReasonPhrase}.",
                            response.StatusCode);
                    }
                }
            }
            catch (Exception failure) when (IsUnreachable(failure) && !cancellation.IsCancellationRequested)
            {
                // An address that has never answered is more likely wrong than restarting.
                if (!mayRetry || !hasAnswered)
                {
                    throw new ServiceFailure(
                        $"{http.BaseAddress} cannot be reached: {failure.GetBaseException().Message.TrimEnd('.')}. "
                        + "Check --url, or start a local service with 'tofcloud serve'.");
                }
            }

            await Task.Delay(TimeSpan.FromSeconds(RetrySeconds[attempt]), cancellation);
        }
    }

    public void Dispose() => http.Dispose();

    private static bool IsUnreachable(Exception failure) => failure is HttpRequestException or TaskCanceledException;

    // With a known length, since not every proxy passes a chunked body on.
    private static ByteArrayContent ContentOf(object body) => new(JsonSerializer.SerializeToUtf8Bytes(body, ApiJson.Options))
    {
        Headers = { ContentType = new MediaTypeHeaderValue("application/json") },
    };

    private static async Task<T?> ReadAsync<T>(HttpResponseMessage response, CancellationToken cancellation)
    {
        try
        {
            return await response.Content.ReadFromJsonAsync<T>(ApiJson.Options, cancellation);
        }
        catch (JsonException)
        {
            return default;
        }
    }
}
