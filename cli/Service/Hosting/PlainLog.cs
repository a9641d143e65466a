using Microsoft.Extensions.Logging;
using TofCloud.Functions.Storage;

namespace TofCloud.Cli.Service.Hosting;

/// <summary>One line for each entry, with the cause but no stack trace.</summary>
internal sealed class PlainLog(TextWriter output) : ILoggerProvider, ILogger
{
    private readonly TextWriter lines = TextWriter.Synchronized(output);

    public bool IsMuted { get; set; }

    public ILogger CreateLogger(string categoryName) => this;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => true;

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        // WebJobs' entries for its metrics have no text.
        string message = formatter(state, exception)?.Trim() ?? "";
        Exception? cause = exception?.GetBaseException();
        if (!IsMuted && message.Length > 0 && cause is not OperationCanceledException)
        {
            string level = logLevel >= LogLevel.Warning ? "warning: " : "";
            lines.WriteLine(Names.Printable($"{level}{message}{(cause is null ? "" : $": {StorageAccount.Describe(cause)}")}"));
        }
    }

    public void Dispose()
    {
    }
}
