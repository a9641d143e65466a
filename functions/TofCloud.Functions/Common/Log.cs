using Microsoft.Extensions.Logging;

namespace TofCloud.Functions.Common;

internal static partial class Log
{
    [LoggerMessage(1, LogLevel.Warning, "The blob {Blob} belongs to no dataset: uploads are named lab/dataset/path.")]
    public static partial void StrayUpload(this ILogger logger, string blob);

    [LoggerMessage(2, LogLevel.Warning, "The blob {Blob} is set aside until the next run: {Cause}")]
    public static partial void Quarantined(this ILogger logger, string blob, string cause);

    [LoggerMessage(3, LogLevel.Information, "Run {Run} of {Dataset} has begun.")]
    public static partial void RunBegun(this ILogger logger, int run, string dataset);

    [LoggerMessage(4, LogLevel.Information, "Run {Run} of {Dataset} has ended: {State}. {Message}")]
    public static partial void RunEnded(this ILogger logger, int run, string dataset, string state, string? message);

    [LoggerMessage(5, LogLevel.Warning, "A request failed: {Cause}")]
    public static partial void StorageFailed(this ILogger logger, string cause);

    [LoggerMessage(6, LogLevel.Warning, "The poison queue held a message that names no upload.")]
    public static partial void StrayPoisonMessage(this ILogger logger);

    [LoggerMessage(20, LogLevel.Warning, "An upload to {Dataset} had the bytes of a withdrawn sample, and was deleted.")]
    public static partial void UploadRefused(this ILogger logger, string dataset);
}
