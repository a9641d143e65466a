using System.CommandLine;
using System.Net;
using System.Text.Json;
using Azure;
using TofCloud.Cli.Commands;
using TofCloud.Cli.Service.Client;
using TofCloud.Cli.Terminal;
using TofCloud.Functions.Common;
using TofCloud.Functions.Contracts;
using TofCloud.Functions.Storage;

namespace TofCloud.Cli.Service.Commands;

/// <summary>One call of a command that is a client of the service.</summary>
internal sealed class ServiceCall(ParseResult parsed, Lazy<ServiceClient> service, bool asJson, CancellationToken cancellation)
{
    private const HttpStatusCode BadRequest = HttpStatusCode.BadRequest;

    public ParseResult Parsed => parsed;

    /// <summary>Address and token are looked for at the first use, since <c>diff</c> may need neither.</summary>
    public ServiceClient Service => service.Value;

    public bool AsJson => asJson;

    public CancellationToken Cancellation => cancellation;

    public TextWriter Output => parsed.InvocationConfiguration.Output;

    public TextWriter Error => parsed.InvocationConfiguration.Error;

    public static Argument<string> DatasetArgument() => new("DATASET") { Description = "The dataset's name." };

    /// <summary>Gives the command the options that find the service, and its action.</summary>
    public static Command Bind(Command command, Func<ServiceCall, Task<int>> action)
    {
        var url = new Option<string>("--url")
        {
            Description = "The service's address; by default TOFCLOUD_URL, or else that of 'tofcloud serve'.",
            HelpName = "URL",
        };
        var tokenFile = new Option<string>("--token-file")
        {
            Description = "A file with your token; by default TOFCLOUD_TOKEN or TOFCLOUD_TOKEN_FILE is used.",
            HelpName = "FILE",
        };
        var json = new Option<bool>("--json") { Description = "Print JSON." };
        command.Options.Add(url);
        command.Options.Add(tokenFile);
        command.Options.Add(json);
        command.SetAction((parsed, cancellation) => ExplainAsync(async () =>
        {
            Lazy<ServiceClient> service = new(() => new(AddressOf(parsed.GetValue(url)), TokenOf(parsed.GetValue(tokenFile))));
            try
            {
                return await action(new ServiceCall(parsed, service, parsed.GetValue(json), cancellation));
            }
            finally
            {
                (service.IsValueCreated ? service.Value : null)?.Dispose();
            }
        }));
        return command;
    }

    /// <summary>Turns what the service and storage throw into the failures that the program prints and gives an exit code.</summary>
    public static async Task<int> ExplainAsync(Func<Task<int>> action)
    {
        try
        {
            return await action();
        }
        catch (Exception failure) when (((failure as ServiceFailure)?.Status ?? (failure as ServiceException)?.Status) is BadRequest)
        {
            throw new WrongCallException(failure.Message, failure);
        }
        catch (Exception failure) when (failure is ServiceFailure or ServiceException)
        {
            throw new IOException(failure.Message, failure);
        }
        catch (Exception failure)
            when (failure is RequestFailedException or AggregateException { InnerException: RequestFailedException or IOException })
        {
            throw new IOException(
                $"Storage could not be used: {StorageAccount.Describe(failure).TrimEnd('.')}. Try again; finished work is kept.", failure);
        }
    }

    /// <summary>Prints the value with <c>--json</c>, and otherwise the lines.</summary>
    public int Print(object value, IEnumerable<string> lines)
    {
        if (asJson)
        {
            Output.WriteLine(JsonSerializer.Serialize(value, Json.Indented));
        }
        else
        {
            foreach (string line in lines)
            {
                Output.WriteLine(Names.Printable(line).TrimEnd());
            }
        }

        return ExitCodes.Success;
    }

    public static Uri AddressOf(string? given)
    {
        string text = given ?? Variable("TOFCLOUD_URL") ?? $"http://127.0.0.1:{ServeCommand.DefaultPort}";
        static bool IsPrivate(Uri address) => address.Scheme == "https" || (address.Scheme == "http" && address.IsLoopback);
        return Uri.TryCreate(text, UriKind.Absolute, out Uri? address) && IsPrivate(address)
            ? address
            : throw new WrongCallException(
                $"'{text}' cannot be the service's address. "
                + "It must start with https://, since the token is sent there, or with http://127.0.0.1.");
    }

    private static string TokenOf(string? givenFile)
    {
        static string? Read(string? path) =>
            path is null ? null : new StreamReader(new MemoryStream(JobOptions.ReadFile(path))).ReadToEnd();
        string token = (Read(givenFile) ?? Variable("TOFCLOUD_TOKEN") ?? Read(Variable("TOFCLOUD_TOKEN_FILE")))?.Trim()
            ?? throw new WrongCallException(
                "A token is needed. Set TOFCLOUD_TOKEN, or name a file that holds it with --token-file or TOFCLOUD_TOKEN_FILE.");

        // The text is never shown: it may be a token with a stray character, or some other secret.
        return token.Length > 0 && token.All(character => char.IsAsciiLetterOrDigit(character) || character == '_')
            ? token
            : throw new WrongCallException("What was given as the token is not one. A token is a single word that starts with tof_.");
    }

    private static string? Variable(string name) => Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    private static class Json
    {
        public static readonly JsonSerializerOptions Indented = new(ApiJson.Options) { WriteIndented = true };
    }
}
